using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;

namespace TvFleet.Silo.Cluster;

/// <summary>Calls many sensors, a bounded number at a time. A failed call is left to the caller's next round.</summary>
internal sealed partial class SensorCalls(IGrainFactory grains, ILogger<SensorCalls> log)
{
    public Task EachAsync(IEnumerable<string> ids, Func<IManagedSensorGrain, Task> call, CancellationToken stop, int atOnce = 64) =>
        Parallel.ForEachAsync(ids, new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = stop }, async (id, _) =>
        {
            try
            {
                await call(grains.GetGrain<IManagedSensorGrain>(id)).WaitAsync(stop);
            }
            catch (Exception error) when (!Outage.Explains(error))
            {
                LogFailed(id, error);
            }
            catch (Exception)
            {
                // The store or a silo is away, which has its own alert.
            }
        });

    [LoggerMessage(LogLevel.Error, "A call to sensor '{Sensor}' failed.")]
    private partial void LogFailed(string sensor, Exception error);
}
