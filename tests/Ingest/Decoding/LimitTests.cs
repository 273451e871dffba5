using System.Text;
using TvFleet.Ingest.Decoding;

namespace TvFleet.Ingest.Tests.Decoding;

public sealed class LimitTests
{
    [Fact]
    public void A_message_may_have_1_MiB() => AssertEdge(size => "1".PadRight(size), 1 << 20, "limits.message_bytes");

    [Fact]
    public void JSON_may_be_32_deep() => AssertEdge(depth => $"{new string('[', depth)}1{new string(']', depth)}", 32, "limits.json_depth");

    [Theory]
    [InlineData("[", """{"value":1},""", "]")]
    [InlineData("[", """{"n":"a","v":1},""", "]")]
    [InlineData("[", """{"NodeId":"a","Value":{"Value":1}},""", "]")]
    [InlineData("", "m a=1\n", "")]
    public void A_message_may_have_20000_readings(string start, string reading, string end) =>
        AssertEdge(count => start + string.Concat(Enumerable.Repeat(reading, count)) + end, 20_000, "limits.readings");

    [Fact]
    public void An_id_may_have_512_bytes() => AssertEdge(letters => $$"""{"{{new string('ö', letters)}}":1}""", 255, "limits.id_bytes");

    [Fact]
    public void A_time_may_be_10_minutes_ahead() =>
        AssertEdge(seconds => $$"""{"ts":{{(Decoded.Arrival / TimeSpan.TicksPerSecond) + seconds}},"a":1}""", 600, "limits.time_ahead");

    [Fact]
    public void A_value_may_reach_1e100() => AssertEdge(exponent => $"-1e{exponent}", 100, "limits.value");

    [Theory]
    [InlineData(" ", "1")]
    [InlineData("t", """{"a\u0000":1}""")]
    public void An_id_that_cannot_name_a_grain_is_refused(string topic, string payload) =>
        Assert.Equal("!bad_id", Decoded.Of(payload, topic: topic));

    [Theory]
    [InlineData("""{"LONG":[""", "1,", "]}")]
    [InlineData("""[{"bn":"LONG","v":1},""", """{"v":1},""", "]")]
    [InlineData("""{"name":"LONG","values":[""", """{"value":1},""", "]}")]
    [InlineData("m,a=LONG a=1", ",b=1", "")]
    public void A_long_name_is_not_copied_for_each_reading(string start, string reading, string end)
    {
        var text = start.Replace("LONG", new string('x', 500_000)) + string.Concat(Enumerable.Repeat(reading, 15_000)) + end;
        var (payload, decoder) = (Encoding.UTF8.GetBytes(text), Decoded.Decoder());
        var before = GC.GetAllocatedBytesForCurrentThread();

        var message = decoder.Decode("t", payload, Decoded.Arrival);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30 * payload.Length);
        Assert.InRange(message.LeftOut[(int)Cause.BadId], 15_000, 15_001);
    }

    [Fact]
    public void A_long_time_is_not_copied_for_each_column()
    {
        var columns = string.Concat(Enumerable.Repeat("\"a\":[1],", 2000));
        var (payload, decoder) = (Encoding.UTF8.GetBytes($$"""{"ts":["{{new string('1', 500_000)}}"],{{columns}}}"""), Decoded.Decoder());
        var before = GC.GetAllocatedBytesForCurrentThread();

        var message = decoder.Decode("t", payload, Decoded.Arrival);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30 * payload.Length);
        Assert.Equal(2000, message.LeftOut[(int)Cause.BadTime]);
    }

    private static void AssertEdge(Func<int, string> payload, int most, string setting)
    {
        var within = Decoded.Message(payload(most));
        var beyond = Decoded.Message(payload(most + 1));

        Assert.NotEmpty(within.Sensors);
        Assert.Empty(within.Notes);
        Assert.Empty(beyond.Sensors);
        Assert.Contains(setting, beyond.Notes.Single().Detail);
    }
}
