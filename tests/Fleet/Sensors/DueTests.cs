using Microsoft.Extensions.Time.Testing;
using TvFleet.Core;
using TvFleet.Grains.Sensors;

namespace TvFleet.Fleet.Tests.Sensors;

public sealed class DueTests
{
    [Fact]
    public void A_sensor_is_due_at_its_deadline_after_a_failed_commit_and_under_a_new_policy()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UnixEpoch.AddTicks(SensorBench.T0));
        var clocks = new ListeningClocks(clock);
        clocks.Set([]);
        using var active = new ActiveSensors(new Policy([], []), clocks);
        var (soon, late) = (SilentFor(TimeSpan.FromMinutes(1)), SilentFor(TimeSpan.FromDays(1)));
        ActiveSensor[] sensors = [.. Enumerable.Range(0, 3000).Select(i => new ActiveSensor($"{i}") { Policy = active.Policy })];
        foreach (var sensor in sensors)
        {
            sensor.Update(sensor.Id is "7" or "2500" ? soon : late);
            active.Add(sensor);
        }

        Assert.Empty(active.Due());

        clock.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(["7", "2500"], active.Due());

        active.Remove(sensors[7]);
        sensors[9].Policy = null;
        Assert.Equal(["9", "2500"], active.Due());

        active.Policy = new Policy([], []);
        active.Add(sensors[11]);
        Assert.Equal(2999, active.Due().Count);
    }

    private static SensorState SilentFor(TimeSpan settleAfter)
    {
        var sensor = new SensorBench(SensorBench.Plan(new SensorSettings { SettleAfter = settleAfter }, Array.Empty<AlertRule>()));
        sensor.Arrive(1);
        return sensor.State;
    }
}
