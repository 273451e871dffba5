using System.Globalization;
using System.Text;
using System.Text.Json;
using CsCheck;
using TvFleet.Common;
using TvFleet.Grains.Contracts;
using TvFleet.Ingest.Decoding;
using TvFleet.Testing.Payloads;
using static TvFleet.Testing.SeededCases;

namespace TvFleet.Ingest.Tests.Decoding;

public sealed class DecoderPropertyTests
{
    // From 1978 on, as SenML takes smaller times to be relative.
    private static readonly Gen<long> Times = Gen.Long[(1 << 28) * TimeSpan.TicksPerSecond, Decoded.Arrival];
    private static readonly Gen<double> Values = Gen.Double.Where(value => Math.Abs(value) <= 1e100);
    private static readonly Gen<string> Names = Gen.String[Gen.Char["ab Ö,=\"/#\u2028"], 0, 8].Select(name => $"x{name}x");

    /// <summary>A capital inside the key keeps a record from the quick way, and changes nothing else.</summary>
    [Fact]
    public void Plain_records_give_the_same_by_the_quick_way()
    {
        static Gen<string> Any(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(index => texts[index]);
        var time = Any("1772445600000", "1772445601.5", "1772445599", "9772445600000", "100000000", "5", "-1", "1e30", "null");
        var value = Any("1.5", "-0", "7", "1772445600000", "0.30000000000000004", "1e101", "1e999", "true", "\"2\"", "NaN");
        var record = Gen.Select(Any("ts", "timestamp", "time"), time, value, Gen.Int[0, 9]).Select((key, at, read, form) =>
            form switch
            {
                < 4 => $$"""{"{{key}}":{{at}},"value":{{read}}}""",
                < 7 => $$"""{ "value": {{read}}, "{{key}}": {{at}}, }""",
                7 => $$"""{"value":1,"value":{{read}}}""",
                8 => $$"""{"{{key}}":{{at}},"value":{{read}},"unit":"V"}""",
                _ => $$"""{"{{key}}":{{at}},"ts":1772445600000}""",
            });
        static string Read(string payload)
        {
            var message = Decoded.Message(payload, limits: new() { Readings = 2 });
            return $"{message.Line()} {string.Concat(message.Notes)}".Replace("vaLue", "value", StringComparison.Ordinal);
        }

        ForAll(
            Gen.Select(record.Array[1, 3], Any("{0}", "[{0}]", "[{0}]", "[{0}", "[{0}] 1")),
            made =>
            {
                var payload = string.Format(CultureInfo.InvariantCulture, made.Item2, string.Join(',', made.Item1));
                Assert.Equal(Read(payload.Replace("value", "vaLue", StringComparison.Ordinal)), Read(payload));
            },
            count: 3000);
    }

    [Fact]
    public void Every_text_format_gives_back_its_samples_exactly() => ForAll(Gen.Select(Names, Times, Values).List[1, 20], samples =>
    {
        var expected = samples.Select(sample => ($"t/m/{sample.Item1}", sample.Item2, sample.Item3)).OrderBy(Key).ToList();
        string[] payloads =
        [
            Json(samples, (name, time, value) => new { name = $"m/{name}", ts = time * 100, value }),
            Json(samples, (name, time, value) =>
                new { time = UnixTime.ToUtc(time), m = new Dictionary<string, double> { [name] = value } }),
            Json(samples, (name, time, value) =>
                new { bn = "m/", n = name, bt = Decoded.T0 / 1e7m, t = (time - Decoded.T0) / 1e7m, v = value }),
            Json(samples, (name, time, value) =>
                new { NodeId = $"m/{name}", Value = new { Value = value, SourceTimestamp = UnixTime.ToUtc(time) } }),
            string.Join('\n', samples.Select(sample => string.Create(
                CultureInfo.InvariantCulture,
                $"m {sample.Item1.Replace(" ", @"\ ").Replace(",", @"\,").Replace("=", @"\=")}={sample.Item3} {sample.Item2 * 100}"))),
        ];

        Assert.All(payloads, payload => Assert.Equal(
            expected,
            Decoded.Message(payload).Sensors
                .SelectMany(sensor => sensor.InOrder().Select(each => (sensor.Id, each.Time, each.Value)))
                .OrderBy(Key)));
    });

    [Fact]
    public void An_epoch_is_the_same_time_in_every_unit() => ForAll(Times, time => Assert.All(
        [time / 1e7m, time / 1e4m, time / 10m, time * 100m],
        epoch => Assert.Equal(Stamp.At(time), PayloadTime.Read(epoch.ToString(CultureInfo.InvariantCulture), TimeZoneInfo.Utc, 0))));

    [Fact]
    public void Filters_relate_as_their_topics_do()
    {
        var filters = Gen.Select(Gen.Char["ab+"].Array[1, 3], Gen.Bool, (levels, rest) => string.Join('/', levels) + (rest ? "/#" : ""));
        List<string> topics = ["a", "b", "c"];
        for (var i = 0; topics[i].Length < 7; i++)
        {
            topics.AddRange([$"{topics[i]}/a", $"{topics[i]}/b", $"{topics[i]}/c"]);
        }

        ForAll(Gen.Select(filters, filters), pair =>
        {
            var (one, other) = (Taken(pair.Item1), Taken(pair.Item2));
            Assert.Equal(one.Overlaps(other), RouteFilters.Overlap(pair.Item1, pair.Item2));
            Assert.Equal(one.IsSupersetOf(other), RouteFilters.Covers(pair.Item1, pair.Item2));
            Assert.Superset(one.Union(other).ToHashSet(), Taken(RouteFilters.Join(pair.Item1, pair.Item2)));
        });

        HashSet<string> Taken(string filter) => [.. topics.Where(topic => TopicFilter.Matches(filter, topic))];
    }

    [Fact]
    public void Damaged_messages_never_throw_and_leave_nothing_behind()
    {
        var mutator = new Mutator(seed: 1, [.. PayloadCorpus.Messages.Select(message => message.Payload)], mostBytes: 4096);
        var decoder = Decoded.Decoder(new() { Zone = "Europe/Berlin" });
        for (var i = 0; i < 10_000; i++)
        {
            var (payload, source) = mutator.Next();

            var message = decoder.Decode(PayloadCorpus.Messages[source].Topic, payload, Decoded.Arrival);

            Assert.True(message.Refusal is null || message.Sensors.Count == 0, Encoding.UTF8.GetString(payload));
            Assert.Equal("t/a=1", decoder.Decode("t", """{"a":1}"""u8.ToArray(), Decoded.Arrival).Line());
        }
    }

    private static string Key((string Id, long Time, double Value) sample) =>
        $"{Convert.ToHexString(Encoding.UTF8.GetBytes(sample.Id))} {sample.Time}";

    private static string Json<T>(List<(string, long, double)> samples, Func<string, long, double, T> record) =>
        JsonSerializer.Serialize(samples.Select(sample => record(sample.Item1, sample.Item2, sample.Item3)));
}
