using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Journals;
using TvFleet.Grains.Outputs;

namespace TvFleet.Grains.Sensors;

/// <summary>One sensor. Each change is applied, then stored; if the store does not confirm, the grain reloads what the store has.</summary>
[KeepAlive, GrainType(IResidentGrain.Type)]
internal sealed class SensorGrain : Grain, IResidentGrain
{
    private static readonly Receipt TryAgain = new(BatchOutcome.TryAgain);

    private readonly IJournalStore _store;
    private readonly Residents _residents;
    private readonly ListeningClocks _clocks;
    private readonly SensorJournal _journal;
    private readonly SensorCard _card;
    private SensorState? _state;

    public SensorGrain(IJournalStore store, Residents residents, ListeningClocks clocks)
    {
        (_store, _residents, _clocks) = (store, residents, clocks);
        _card = new SensorCard(this.GetPrimaryKeyString());
        _journal = new SensorJournal(store, clocks, _card.Id);
    }

    public async Task<Receipt> TakeAsync(SampleBatch batch)
    {
        if (!_store.TakesSamples || !_clocks.Known)
        {
            return TryAgain;
        }

        var known = await LoadAsync();
        var state = known ?? new SensorState(_card.Id, _residents.Policy.PlanFor(_card.Id));
        if (state.LastBatch.Covers(batch))
        {
            return state.LastBatch.Receipt;
        }

        var entry = new LogEntry.Taken(_clocks.Now(batch.Bridge), batch);
        var outputs = Apply(state, entry);
        if (known is null && state.Samples == 0 && !state.Plan.Has(RuleKind.Stale))
        {
            // Bad readings alone make no sensor, unless a rule is waiting to report them.
            Leave();
            return state.LastBatch.Receipt;
        }

        switch (Keep(state, await _journal.CommitAsync(state, entry, outputs)))
        {
            case CommitOutcome.Stored:
                return state.LastBatch.Receipt;
            case CommitOutcome.OverLimit:
                Leave();
                return new Receipt(BatchOutcome.SensorLimit);
            default:
                return TryAgain;
        }
    }

    public async Task AttendAsync()
    {
        if (await FindAsync() is not { } state)
        {
            return;
        }

        var now = Now(state);
        if (now.HasReached(state.Agenda.Forget))
        {
            await ForgetAsync();
        }
        else if (state.Agenda.IsDue(now))
        {
            await ChangeAsync(state, new LogEntry.Silence(now));
        }
    }

    public async Task<Alert?> ActAsync(AlertAction action)
    {
        if (await FindAsync() is not { } state)
        {
            return null;
        }

        await ChangeAsync(state, new LogEntry.Acted(Now(state), action));
        return Array.Find(state.Book.Alerts, alert => alert.Id == action.AlertId);
    }

    public async Task<bool> ForgetAsync()
    {
        if (await FindAsync() is not { } state)
        {
            return false;
        }

        Drop();
        Require(await _journal.DeleteAsync(state.Retire(Now(state))));
        Leave();
        return true;
    }

    public async Task<SensorDetail?> InspectAsync() => (await FindAsync())?.Detail();

    public async Task<SensorPreview?> PreviewAsync(double lambda) => (await FindAsync())?.Preview(lambda);

    public async Task<SensorSummary?> SummarizeAsync() => (await FindAsync())?.Summary();

    public Task LeaveAsync()
    {
        Leave();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        _residents.Remove(_card);
        return Task.CompletedTask;
    }

    private static void Require(CommitOutcome outcome)
    {
        if (outcome != CommitOutcome.Stored)
        {
            throw new IOException("The store did not confirm the change. Try again.");
        }
    }

    private Moment Now(SensorState state) => _clocks.Now(state.Hearing.Bridge);

    /// <summary>Loads for a call that creates no sensor, and so must leave no activation behind.</summary>
    private async ValueTask<SensorState?> FindAsync()
    {
        var state = await LoadAsync();
        if (state is null)
        {
            Leave();
        }

        return state;
    }

    /// <summary>The sensor under the present policy, or null when the store has none.</summary>
    private async ValueTask<SensorState?> LoadAsync()
    {
        var policy = _residents.Policy;
        if (_state is not null && _card.Policy == policy)
        {
            return _state;
        }

        var plan = policy.PlanFor(_card.Id);
        if ((_state ?? await _journal.LoadAsync(plan)) is not { } state)
        {
            return null;
        }

        if (state.Plan.Json != plan.Json)
        {
            await ChangeAsync(state, new LogEntry.Replanned(Now(state), plan));
        }

        _card.Policy = policy;
        Keep(state, CommitOutcome.Stored);
        return state;
    }

    private async Task ChangeAsync(SensorState state, LogEntry entry) =>
        Require(Keep(state, await _journal.CommitAsync(state, entry, Apply(state, entry))));

    /// <summary>From here until the store confirms, the state is ahead of the store and must not outlive a failure.</summary>
    private OutputBatch Apply(SensorState state, LogEntry entry)
    {
        _state = null;
        return state.Apply(entry);
    }

    private CommitOutcome Keep(SensorState state, CommitOutcome outcome)
    {
        if (outcome == CommitOutcome.Stored)
        {
            _state = state;
            _residents.Post(_card, state);
        }
        else
        {
            Drop();
        }

        return outcome;
    }

    /// <summary>Without a policy the card is due, so the sensor is soon loaded again even if it stays silent.</summary>
    private void Drop() => (_state, _card.Policy) = (null, null);

    private void Leave()
    {
        _residents.Remove(_card);
        DeactivateOnIdle();
    }
}
