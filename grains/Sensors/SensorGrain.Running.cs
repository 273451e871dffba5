using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Running;

namespace TvFleet.Grains.Sensors;

// The sensor's two parts in "while": the rules that it follows, and the machines that it reports on.
internal sealed partial class SensorGrain
{
    private StartWait? _startWait;

    private SensorState UnderPolicy(SensorState state, Policy policy)
    {
        _listing.Follower = state.Plan.RulesWithWhile.Length > 0 ? new RunFollower(Id, state.Plan, _runs) : null;
        state.Reporter = policy.RunConditionsOn(Id) is not [_, ..] conditions ? null
            : state.Reporter?.Serves(conditions, state.Plan) == true ? state.Reporter
            : new RunReporter(conditions, state.Plan, _runs);
        state.Reporter?.Report(state, Now(state).Wall);
        return state;
    }

    private bool WaitsForStart(SampleBatch batch) =>
        _listing.Follower?.LagOfAwaitedStart(batch) is { } lag && (_startWait ??= new()).GoesOn(batch.Token, lag);

    private LogEntry WithStops(LogEntry entry) =>
        _listing.Follower?.StopsFor(entry) is [_, ..] stops ? entry with { Stops = stops } : entry;

    private async ValueTask<bool> IsOvertakenAsync(LogEntry entry, OutputBatch outputs)
    {
        var overtaken = outputs.Changes.Length > 0
            && _listing.Follower is { } follower && await follower.IsOvertakenAsync(entry, outputs.Changes, GrainFactory, _silo);
        if (overtaken)
        {
            Drop();
        }

        return overtaken;
    }

    /// <summary>The sensor is forgotten or cannot run, so the rules that name it count again.</summary>
    private void WithdrawStops() => Array.ForEach(_active.Policy.RunConditionsOn(Id), _runs.Withdraw);
}
