using TvFleet.Grains.Alerts;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Fleet;

[GrainType(INodeGrain.Type)]
internal sealed class NodeGrain(Residents residents, ILocalSilo silo) : Grain, INodeGrain
{
    public Task<SensorIds> FindAsync(SensorQuery query)
    {
        var words = query.Search?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var found = Array.FindAll(residents.Sorted, card =>
            (!query.AlertingOnly || card.Severity is not null)
            && TopicFilter.Matches(query.Match, card.Id)
            && words.All(word => card.Id.Contains(word, StringComparison.OrdinalIgnoreCase)));
        var end = (int)Math.Min(found.Length, (long)query.Offset + query.Limit);
        return Task.FromResult(new SensorIds(found.Length, [.. found.Take(end).Select(card => card.Id)]));
    }

    public Task<TopicBranch[]> BranchesAsync(string? path)
    {
        var prefix = path is null ? "" : path + "/";
        return Task.FromResult<TopicBranch[]>(
        [
            .. from card in residents.Cards
               where card.Id.StartsWith(prefix, StringComparison.Ordinal)
               let slash = card.Id.IndexOf('/', prefix.Length)
               where slash >= 0
               group card by card.Id[prefix.Length..slash] into branch
               select new TopicBranch(branch.Key, branch.Count(), branch.Count(card => card.Severity is not null)),
        ]);
    }

    public Task<Alert[]> AlertsAsync(int limit, bool activeOnly) =>
        Task.FromResult(AlertOrder.First(residents.Cards.SelectMany(card => card.Alerts), limit, activeOnly));

    public Task<string?> OwnerAsync(string alertId) =>
        Task.FromResult(residents.Cards.SelectMany(card => card.Alerts).FirstOrDefault(alert => alert.Id == alertId)?.Sensor);

    public Task<SiloReport> ReportAsync() => Task.FromResult(silo.Report());
}
