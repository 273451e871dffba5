using TvFleet.Grains.Contracts;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Fleet;

[GrainType(INodeGrain.Type)]
internal sealed class NodeGrain(ActiveSensors active, RunStates runs, SampleFetcher samples, ILocalSilo silo) : Grain, INodeGrain
{
    public Task<SensorIds> FindAsync(SensorQuery query)
    {
        var words = query.Search?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var found = Array.FindAll(active.Sorted, sensor =>
            (!query.AlertingOnly || sensor.Severity is not null)
            && (!query.QuarantinedOnly || sensor.Quarantined is not null)
            && TopicFilter.Matches(query.Match, sensor.Id)
            && words.All(word => sensor.Id.Contains(word, StringComparison.OrdinalIgnoreCase)
                || sensor.Description?.Contains(word, StringComparison.OrdinalIgnoreCase) == true));
        return Task.FromResult(SensorSorting.FirstOf(found, query));
    }

    public Task<TopicBranch[]> BranchesAsync(string? path)
    {
        var prefix = path is null ? "" : path + "/";
        return Task.FromResult<TopicBranch[]>(
        [
            .. from sensor in active.All
               where sensor.Id.StartsWith(prefix, StringComparison.Ordinal)
               let slash = sensor.Id.IndexOf('/', prefix.Length)
               where slash >= 0
               group sensor by sensor.Id[prefix.Length..slash] into branch
               select new TopicBranch(branch.Key, branch.Count(), branch.Count(sensor => sensor.Severity is not null)),
        ]);
    }

    public Task<Alert[]> ActiveAlertsAsync() => Task.FromResult<Alert[]>([.. active.ActiveAlerts]);

    public Task<SharedSamples?[]> RecentSamplesAsync(string[] sensors, string assetKey, long after) =>
        Task.FromResult(samples.Recent(sensors, assetKey, after));

    public Task<RunState[]> RunStatesAsync(long writtenSince) => Task.FromResult(runs.WrittenSince(writtenSince));

    public Task<SiloReport> ReportAsync() => Task.FromResult(silo.Report());
}
