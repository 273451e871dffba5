using Microsoft.Extensions.Logging;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Fleet;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Starts the alert grain, also after the loss of its silo, tells it of new reports, and notices when it has stopped working.
/// </summary>
internal sealed partial class AlertGrainWatch(IGrainFactory grains, Shards shards, TimeProvider clock, ILogger<AlertGrainWatch> log)
    : PeriodicService(clock)
{
    /// <summary>Longer than the takeover of a dead silo.</summary>
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(2);

    private long? _failingSince;
    private volatile string? _stuck;

    public bool IsStuck => _stuck is not null;

    public IEnumerable<HealthProblem> Problems() => _stuck is { } cause
        ? [HealthProblem.Critical("alerts-stuck", $"Alerts are decided and stored, but not notified. {cause}")]
        : [];

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        Array.ForEach(shards.All, shard => shard.States.Queued += Notice);
        return base.StartAsync(cancellationToken);
    }

    /// <summary>The last samples' alerts reach their receivers' queues before those are sent for the last time.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await CatchUpAsync().WaitAsync(StopGrace, Clock, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        try
        {
            await CatchUpAsync().WaitAsync(stop);
            (_failingSince, _stuck) = (null, null);
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            if (Clock.GetElapsedTime(_failingSince ??= Clock.GetTimestamp()) >= StuckAfter && _stuck is null)
            {
                LogStuck(_stuck = error.Message);
            }
        }
        catch (Exception)
        {
            throw new OperationCanceledException(stop);
        }

        return await RestUntilWokenAsync(TimeSpan.FromMilliseconds(250), stop);
    }

    private void Notice(string queue)
    {
        if (queue == AlertQueues.Reports)
        {
            Wake();
        }
    }

    private async Task CatchUpAsync() => await grains.GetGrain<IAlertGrain>(0).CatchUpAsync();

    [LoggerMessage(LogLevel.Error, "Alerts are decided and stored, but not notified. {Cause}")]
    private partial void LogStuck(string cause);
}
