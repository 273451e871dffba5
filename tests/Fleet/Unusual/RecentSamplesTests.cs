using TvFleet.Core;
using TvFleet.Fleet.Tests.Sensors;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Unusual;

namespace TvFleet.Fleet.Tests.Unusual;

public sealed class RecentSamplesTests
{
    [Fact]
    public void What_is_shared_without_a_call_is_what_the_window_has()
    {
        var sensor = new SensorBench(new AlertRule { Name = "unusual", Kind = RuleKind.Unusual });
        var (recent, random) = (new RecentSamples("tank", sensor.State.Plan), new Random(1));
        var runs = new RunStates(new ListeningClocks(TimeProvider.System), TimeProvider.System);
        var (time, after, withoutCall, withCall) = (SensorBench.T0 - (100_000 * SensorBench.Second), 0L, 0, 0);
        for (var message = 0; message < 600; message++)
        {
            var count = random.Next(20) == 0 ? 80 : random.Next(1, 12);
            sensor.Send([.. Enumerable.Range(0, count).Select(_ => (time += SensorBench.Second, random.NextDouble()))]);
            if (random.Next(50) == 0)
            {
                sensor.Restart();
            }

            recent.Update(sensor.State, sensor.State.Monitor.NormalOf("unusual"));
            if (random.Next(3) == 0)
            {
                var (shared, stored) = (recent.After(after, time, runs), recent.FromWindow(sensor.State, after, time, runs));
                (withoutCall, withCall) = shared is null ? (withoutCall, withCall + 1) : (withoutCall + 1, withCall);
                Assert.Equal(stored.Times, (shared ?? stored).Times);
                Assert.Equal(stored.Values, (shared ?? stored).Values);

                // The group waits for its slowest member, and now and then starts again.
                after = time - (random.Next(20) == 0 ? 200 : random.Next(3)) * SensorBench.Second;
            }
        }

        Assert.InRange(withCall, 1, withoutCall);
    }

    [Theory]
    [InlineData(long.MinValue, false), InlineData(101, false), InlineData(102, true)]
    public void A_group_turns_to_history_only_for_samples_that_have_left_a_window(long completeFrom, bool misses) =>
        Assert.Equal(misses, new NeighbourState(["a", "b"]) { Time = 100 }.Misses(SharedSamples.None with { CompleteFrom = completeFrom }));
}
