using TvFleet.Grains.Sensors;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Calls the sensors that have something due: settling, a stale alert, the end of a shelving, new settings.</summary>
internal sealed class Attendant(Residents residents, StoreHealth health, SensorCalls calls, TimeProvider clock) : Repeating(clock)
{
    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        await calls.EachAsync(health.Failing ? [] : residents.Due(), sensor => sensor.AttendAsync(), stop);
        return TimeSpan.FromMilliseconds(200);
    }
}
