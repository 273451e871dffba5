using TvFleet.Grains.Sensors;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Has the sensors that were loaded for their rules restore their logs, once no other waits to be watched.</summary>
internal sealed class CatchUpScheduler(ActiveSensors active, SensorBalancer balancer, Shards shards, SensorCalls calls, TimeProvider clock)
    : PeriodicService(clock)
{
    /// <summary>Few, as a new sample waits for the processor behind all of them.</summary>
    private const int AtOnce = 16;

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        var behind = active.Behind.TakeWhile(_ => !balancer.IsLoading).Where(id => !shards.Of(id).Health.Failing);
        await calls.EachAsync(behind, sensor => sensor.CatchUpAsync(), stop, AtOnce);
        return TimeSpan.FromMilliseconds(200);
    }
}
