using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

// How the sensor gets its state from the store: for its rules at first, and whole when that is needed.
internal sealed partial class SensorGrain
{
    public Task CatchUpAsync() => FindAsync(whole: true).AsTask();

    /// <summary>Loads for a call that creates no sensor, and so must leave no activation behind.</summary>
    private async ValueTask<SensorState?> FindAsync(bool whole = false)
    {
        var state = await LoadAsync(whole);
        if (state is null && _listing.Quarantined is null)
        {
            Deactivate();
        }

        return state;
    }

    /// <summary>The sensor under the present policy. Null when the store has none, or it is quarantined.</summary>
    /// <param name="whole">False is content with a state whose restoration is behind.</param>
    private async ValueTask<SensorState?> LoadAsync(bool whole = false)
    {
        var policy = _active.Policy;
        if (_listing.Policy == policy && (_state is null ? _listing.Quarantined is not null : !(whole && _state.IsBehind)))
        {
            return _state;
        }

        try
        {
            var plan = policy.PlanFor(Id);
            if ((_state ?? await LoadStoredAsync(plan, whole)) is not { } state)
            {
                _listing.Quarantined = null;
                return null;
            }

            _listing.Follower = null;
            state = whole && state.IsBehind ? await CatchUpAsync(state) : state;
            state = state.Plan.Json == plan.Json ? state : await ChangeAsync(state, new LogEntry.Replanned(Now(state), plan));
            _listing.Policy = policy;
            Keep(UnderPolicy(state, policy), CommitOutcome.Stored);
            return state;
        }
        catch (Exception error) when (!Outage.Explains(error))
        {
            SetAside(error);
            return null;
        }
    }

    private async Task<SensorState?> LoadStoredAsync(SensorPlan plan, bool whole)
    {
        var (loading, loadingHeld) = (_storage.LoadAsync(plan, whole), _quarantine.LoadAsync());
        await Task.WhenAll(loading, loadingHeld);
        var (state, held) = (await loading, await loadingHeld);
        if (_quarantine.HoldsAny)
        {
            state = state is { IsBehind: true } ? await CatchUpAsync(state) : state ?? new SensorState(Id, plan);
            OutputBatch[] replanned = state.Plan.Json == plan.Json ? [] : [state.Apply(new LogEntry.Replanned(Now(state), plan))];

            // A crash between these two commits leaves batches behind that the sensor has had.
            var fresh = held is [.., var last] && state.LastBatch.Covers(last.Batch) ? [] : held;
            Require(await _storage.SnapshotAsync(state, OutputBatch.Join([.. replanned, .. fresh.Select(state.Apply)])));
            Require(await _quarantine.DeleteAsync());
        }

        return state;
    }

    private async Task<SensorState> CatchUpAsync(SensorState behind)
    {
        Drop();
        var state = await _storage.CatchUpAsync(behind.Plan);
        state.Reporter = behind.Reporter;
        return state;
    }
}
