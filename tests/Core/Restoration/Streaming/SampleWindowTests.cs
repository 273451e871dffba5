using TvFleet.Testing.Signals;
using static TvFleet.Core.Tests.AwkwardSignals;
using static TvFleet.Core.Tests.Restoration.Streaming.Streams;

namespace TvFleet.Core.Tests.Restoration.Streaming;

public class SampleWindowTests
{
    [Fact]
    public void Packing_at_any_moment_keeps_every_bit() => ForSeeds(40, random =>
    {
        var (times, values) = AnySignal(random, 1500);
        var (window, first, places) = (new SampleWindow(), 0, random.Next(-1, 4));
        values = places < 0 ? values : Array.ConvertAll(values, value => Math.Round(value, places));
        for (var end = 1; end <= values.Length; end++)
        {
            window.Add(times[end - 1], values[end - 1]);
            switch (random.Next(200))
            {
                case 0:
                    var count = random.Next(window.Count);
                    window.DropOldest(count);
                    first += count;
                    break;
                case < 5:
                    Assert.Equal(times[first..end], window.Times.ToArray());
                    Assert.Equal(values[first..end].Select(BitConverter.DoubleToInt64Bits), Bits(window.Values));
                    break;
                case < 10:
                    var any = random.Next(window.Count);
                    Assert.Equal((times[first + any], values[first + any]), (window.TimeAt(any), window.ValueAt(any)));
                    break;
                case < 100:
                    window.Pack();
                    break;
            }

            Assert.Equal((times[end - 1], values[end - 1]), (window.TimeAt(^1), window.ValueAt(^1)));
        }
    });

    [Fact]
    public void A_stream_that_is_packed_after_every_sample_gives_the_same_values() => ForSeeds(12, random =>
    {
        var (options, (times, values)) = (AnyOptions(random) with { Window = random.Next(70, 300), Refresh = 50 }, AnySignal(random, 500));
        var (log, restorer) = (new StreamLog(), new StreamRestorer(options));
        for (var i = 0; i < values.Length; i++)
        {
            restorer.Add(times[i], values[i], log);
            restorer.PackWindow();
        }

        Assert.Equal(Saved(Fed(new Scene(times, values, values), options)), Saved(restorer));
        restorer.Settle(log);
        var undisturbed = StreamLog.Of(times, values, options);
        Assert.Equal(undisturbed.Lives, log.Lives);
        Assert.Equal(undisturbed.Settled, log.Settled);
    });

    private static long[] Bits(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), BitConverter.DoubleToInt64Bits);
}
