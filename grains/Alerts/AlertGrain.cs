using Orleans.Concurrency;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Routing;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Alerts;

/// <summary>
/// Drives the <see cref="AlertProcessor"/>. Reads answer from memory, so that alerts can be seen while the store is away.
/// </summary>
[KeepAlive, Reentrant, GrainType("alerts")]
internal sealed class AlertGrain(IStateStore store, IShards shards, IAlertRoutes routes, ILocalSilo silo, TimeProvider clock)
    : Grain, IAlertGrain
{
    /// <summary>A silo that stores a report calls at once. This is for those that it could not tell of.</summary>
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromMilliseconds(500);

    private AlertProcessor Processor => field ??= new(store, shards, routes, ActiveInSensorsAsync, clock);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(TryCatchUpAsync, new GrainTimerCreationOptions(TimeSpan.Zero, Beat) { Interleave = true });
        return Task.CompletedTask;
    }

    public Task CatchUpAsync() => Processor.CatchUpAsync();

    public async Task<Alert[]> ListAsync(int limit, bool activeOnly) =>
        AlertOrder.First((await ReadAsync()).All.Select(tracked => tracked.Alert), limit, activeOnly);

    public async Task<Alert[]> FindAsync(string[] ids) =>
        [.. ids.Select((await ReadAsync()).Find).OfType<TrackedAlert>().Select(tracked => tracked.Alert)];

    public async Task<Alert[]> KnownToAsync(string receiver) =>
    [
        .. from tracked in (await ReadAsync()).Active
           where tracked.Alert.State != AlertState.Shelved && Processor.Router.HasHeard(receiver, tracked)
           select tracked.Alert,
    ];

    public Task<ActionResult?> ActAsync(AlertAction action) => Processor.ChangeAsync(alerts => alerts.Act(action));

    public Task<Alert[]> AcknowledgeAsync(AlertSelection selection, string by, string? comment) =>
        Processor.ChangeAsync(alerts => alerts.Acknowledge(selection, by, comment));

    public Task<Alert[]> ShelveAsync(string[] ids, TimeSpan span, string by, string? comment) =>
        Processor.ChangeAsync(alerts => alerts.Shelve(ids, span, by, comment));

    public async Task<Silence[]> SilencesAsync() =>
        [.. (await ReadAsync()).Silences.OrderBy(silence => silence.From).ThenBy(silence => silence.Id, StringComparer.Ordinal)];

    public Task<Silence?> AddSilenceAsync(Silence silence) => Processor.ChangeAsync(alerts => alerts.AddSilence(silence));

    public Task<bool> EndSilenceAsync(string id, string by) => Processor.ChangeAsync(alerts => alerts.EndSilence(id, by));

    /// <summary>Catches up first, so that a sample which has been acknowledged has its alert in the answer.</summary>
    private async Task<AlertTable> ReadAsync()
    {
        await TryCatchUpAsync().WaitAsync(LongestCatchUp, clock).ConfigureAwait(AlertProcessor.IgnoreFailure);
        return Processor.Table ?? throw new IOException("The list of alerts has not been loaded yet.");
    }

    /// <summary>Each silo calls <see cref="CatchUpAsync"/> too, and reports a failure that lasts.</summary>
    private async Task TryCatchUpAsync() => await CatchUpAsync().ConfigureAwait(AlertProcessor.IgnoreFailure);

    private async Task<Alert[]> ActiveInSensorsAsync()
    {
        var system = (await GrainFactory.GetGrain<IFleetHealthGrain>(0).OverviewAsync()).Alerts.Where(alert => alert.Active);
        var parts = await Task.WhenAll(silo.Members.Select(member => GrainFactory.GetGrain<INodeGrain>(member).ActiveAlertsAsync()));
        return [.. system, .. parts.SelectMany(part => part)];
    }
}
