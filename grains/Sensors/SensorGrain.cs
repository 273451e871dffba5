using Microsoft.Extensions.Logging;
using TvFleet.Core;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Running;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>
/// One sensor. Each change is applied, then stored; if the store does not confirm, the grain reloads what the store has.
/// A sensor that cannot load, or that throws, is quarantined until a retry, an edit of the configuration or a restart.
/// </summary>
[KeepAlive, GrainType(IManagedSensorGrain.Type)]
internal sealed partial class SensorGrain : Grain, IManagedSensorGrain
{
    private static readonly Receipt TryAgain = new(BatchOutcome.TryAgain);

    private readonly IStateStore _store;
    private readonly ActiveSensors _active;
    private readonly ListeningClocks _clocks;
    private readonly RunStates _runs;
    private readonly ILocalSilo _silo;
    private readonly ILogger<SensorGrain> _log;
    private readonly SensorStorage _storage;
    private readonly Quarantine _quarantine;
    private readonly ActiveSensor _listing;
    private SensorState? _state;

    public SensorGrain(
        IShards shards, ActiveSensors active, ListeningClocks clocks, RunStates runs, ILocalSilo silo, ILogger<SensorGrain> log)
    {
        _listing = new ActiveSensor(this.GetPrimaryKeyString()) { Local = this };
        (_store, _active, _clocks, _runs, _silo, _log) = (shards.StatesOf(Id), active, clocks, runs, silo, log);
        (_storage, _quarantine) = (new SensorStorage(_store, clocks, Id), new Quarantine(_store, Id));
    }

    private string Id => _listing.Id;

    public async Task<Receipt> TakeAsync(SampleBatch batch)
    {
        if (!_store.TakesSamples || !_clocks.Known)
        {
            return TryAgain;
        }

        var known = await LoadAsync();
        var entry = new LogEntry.Taken(_clocks.Now(batch.Bridge), batch);
        try
        {
            if (_listing.Quarantined is null)
            {
                return await TakeAsync(known, entry);
            }
        }
        catch (Exception error) when (!Outage.Explains(error))
        {
            SetAside(error);
        }

        return await _quarantine.HoldAsync(entry);
    }

    public async Task RunDueAsync()
    {
        if (await FindAsync() is not { } state)
        {
            return;
        }

        try
        {
            var now = Now(state);
            if (now.HasReached(state.Deadlines.Forget))
            {
                await ForgetAsync();
            }
            else if (_listing.IsDue(now))
            {
                var entry = WithStops(new LogEntry.Silence(now));
                (state, var outputs) = await ApplyAsync(state, entry);
                if (!await IsOvertakenAsync(entry, outputs))
                {
                    Require(Keep(state, await _storage.CommitAsync(state, entry, outputs)));
                }
            }
        }
        catch (Exception error) when (!Outage.Explains(error))
        {
            SetAside(error);
        }
    }

    public Task<SensorSummary?> RetryAsync()
    {
        if (_listing.Quarantined is not null)
        {
            Drop();
        }

        return SummarizeAsync();
    }

    public async Task<bool> ForgetAsync()
    {
        var state = await FindAsync(whole: true);
        if (state is null && _listing.Quarantined is null)
        {
            return false;
        }

        Drop();
        WithdrawStops();
        var report = new AlertReport { Reset = new(Id, [], "The sensor was forgotten.", Forget: true) };
        Require(await _quarantine.DeleteAsync());
        Require(await _storage.DeleteAsync((state?.SettleAll() ?? OutputBatch.Empty) with { Records = [report.ToRecord()] }));
        Deactivate();
        return true;
    }

    public Task DeactivateAsync()
    {
        Deactivate();
        return Task.CompletedTask;
    }

    /// <summary>Takes a snapshot, so that the next start, perhaps of another version, has nothing to replay.</summary>
    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        await TakeLastTurnAsync();
        _active.Remove(_listing);

        // A sensor that only moves catches up in its new home, once all there are watched.
        if (_state is { } state && _storage.HasLog && !(state.IsBehind && reason.ReasonCode == DeactivationReasonCode.ApplicationRequested))
        {
            await _active.InTurnAsync(() => _store.TakesSamples ? _storage.CloseAsync(state) : Task.CompletedTask, cancellationToken);
        }
    }

    private static void Require(CommitOutcome outcome)
    {
        if (outcome != CommitOutcome.Stored)
        {
            throw new IOException("The store did not confirm the change. Try again.");
        }
    }

    private async ValueTask<Receipt> TakeAsync(SensorState? known, LogEntry.Taken taken)
    {
        var state = known ?? UnderPolicy(new SensorState(Id, _active.Policy.PlanFor(Id)), _active.Policy);
        if (state.LastBatch.Covers(taken.Batch))
        {
            return state.LastBatch.Receipt;
        }

        if (WaitsForStart(taken.Batch))
        {
            return TryAgain;
        }

        var entry = WithStops(taken);
        (state, var outputs) = await ApplyAsync(state, entry);
        if (await IsOvertakenAsync(entry, outputs))
        {
            return TryAgain;
        }

        if (known is null && state.Samples == 0 && !state.Plan.Has(RuleKind.Stale))
        {
            // Bad readings alone make no sensor, unless a rule is waiting to report them.
            Deactivate();
            return state.LastBatch.Receipt;
        }

        switch (Keep(state, await _storage.CommitAsync(state, entry, outputs)))
        {
            case CommitOutcome.Stored:
                return state.LastBatch.Receipt;
            case CommitOutcome.OverLimit:
                Deactivate();
                return new Receipt(BatchOutcome.SensorLimit);
            default:
                return TryAgain;
        }
    }

    private Moment Now(SensorState state) => _clocks.Now(state.Arrivals.Bridge);

    private async Task<SensorState> ChangeAsync(SensorState state, LogEntry entry)
    {
        (state, var outputs) = await ApplyAsync(state, entry);
        Require(Keep(state, await _storage.CommitAsync(state, entry, outputs)));
        return state;
    }

    /// <summary>From here until the store confirms, the state is ahead of the store and must not outlive a failure.</summary>
    private async ValueTask<(SensorState State, OutputBatch Outputs)> ApplyAsync(SensorState state, LogEntry entry)
    {
        _state = null;
        var outputs = state.Apply(entry);
        if (state.IsBehind && !_storage.MayOwe(state, entry, outputs))
        {
            var policy = _listing.Policy;
            state = await CatchUpAsync(state);
            (outputs, _listing.Policy) = (state.Apply(entry), policy);
        }

        state.Reporter?.Report(state, entry.At.Wall);
        return (state, outputs);
    }

    private CommitOutcome Keep(SensorState state, CommitOutcome outcome)
    {
        if (outcome == CommitOutcome.Stored)
        {
            _state = state;
            _listing.Update(state);
            _active.Add(_listing);
            state.Monitor.Restorer.PackWindow();
        }
        else
        {
            Drop();
        }

        return outcome;
    }

    /// <summary>A listing without a policy is due, so the sensor is soon loaded again even if it stays silent.</summary>
    private void Drop() => (_state, _listing.Policy) = (null, null);

    private void SetAside(Exception error)
    {
        LogQuarantined(Id, error);
        WithdrawStops();
        (_state, _listing.Policy, _listing.Quarantined) = (null, _active.Policy, error.Message);
        _active.Add(_listing);
    }

    private void Deactivate()
    {
        _active.Remove(_listing);
        GrainContext.Deactivate(new(DeactivationReasonCode.ApplicationRequested, "The sensor is moving, or there is none."));
    }

    [LoggerMessage(LogLevel.Error, "Sensor '{Sensor}' cannot run, and is quarantined.")]
    private partial void LogQuarantined(string sensor, Exception error);
}
