using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Sensors;

// What neighbours, operators and the history say to the sensor's unusual rules.
internal sealed partial class SensorGrain
{
    public async Task<SharedSamples?> ShareAsync(string assetKey, long after)
    {
        if (await FindAsync() is not { } state)
        {
            return _listing.Quarantined is null ? null : SharedSamples.None;
        }

        if (_listing.Recent is not { } recent || recent.Asset.Key != assetKey)
        {
            return null;
        }

        var wall = Now(state).Wall;
        var shared = recent.After(after, wall, _runs) ?? recent.FromWindow(state, after, wall, _runs);
        state.Monitor.Restorer.PackWindow();
        return shared;
    }

    public async Task ChangeNormalAsync(NormalChange change)
    {
        if (await FindAsync() is { } state && Learners(state).Contains(change.Rule)
            && (change.FromHistory is null || state.Monitor.NormalOf(change.Rule).TakesHistory))
        {
            await ChangeNormalAsync(state, change);
        }
    }

    public async Task<Acceptance> AcceptAsync(string alertId)
    {
        if (await FindAsync() is not { } state || Array.Find(state.Alerts.All, alert => alert.Id == alertId) is not { } alert
            || !Learners(state).Contains(alert.Rule)
            || state.Alerts.All.Any(other => other.Rule == alert.Rule && other.RaisedAt > alert.RaisedAt))
        {
            return Acceptance.NotTheLatest;
        }

        await ChangeNormalAsync(state, new(alert.Rule) { Accept = true });
        return Acceptance.Accepted;
    }

    public async Task<bool> ResetNormalAsync()
    {
        if (await FindAsync() is not { } state || Learners(state) is not [_, ..] rules)
        {
            return false;
        }

        foreach (var rule in rules)
        {
            state = await ChangeNormalAsync(state, new(rule) { Reset = true });
        }

        return true;
    }

    private static string[] Learners(SensorState state) =>
        [.. state.Plan.AlertRules.Where(rule => rule.Kind == RuleKind.Unusual).Select(rule => rule.Name)];

    private Task<SensorState> ChangeNormalAsync(SensorState state, NormalChange change) =>
        ChangeAsync(state, new LogEntry.NormalChanged(Now(state), change));
}
