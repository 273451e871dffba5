using TvFleet.Common;
using TvFleet.Core;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;

namespace TvFleet.Fleet.Tests.Sensors;

public sealed class SnapshotTests
{
    private static readonly AlertRule[] Rules =
    [
        new() { Name = "high", Kind = RuleKind.Above, Limit = 3, ClearFor = TimeSpan.FromSeconds(8) },
        new() { Name = "jump", Kind = RuleKind.Step },
        new() { Name = "silent", Kind = RuleKind.Stale, Period = TimeSpan.FromSeconds(20) },
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory, MemberData(nameof(Seeds))]
    public void Restarts_anywhere_change_nothing_and_the_page_shows_what_was_written(int seed)
    {
        var (steady, restarted) = (Live(seed, restarts: false), Live(seed, restarts: true));

        Assert.Equal(steady.Points, restarted.Points);
        Assert.Equal(steady.Changes, restarted.Changes);
        Assert.NotEmpty(steady.Changes);

        var window = restarted.State.Detail(restarted.Chunks);
        var times = window.Times.Select(time => UnixTime.From(time)).ToArray();
        Assert.Equal(steady.In("live").TakeLast(times.Length), times.Zip(window.Live), Close);
        Assert.Equal(steady.In("restored").Where(point => point.Time >= times[0]), times.Zip(window.Restored), Close);
    }

    [Fact]
    public void A_later_versions_section_is_carried_through_and_its_cache_is_done_without()
    {
        var sensor = Live(seed: 1, restarts: false);
        var later = RecordWriter.Of(writer =>
        {
            Sections.Write(writer, tag: 200, version: 1, to => to.Write("from a later version"));
            foreach (var section in new Sections(RecordFrame.Open(SensorSnapshot.Of(sensor.State))!).Unknown)
            {
                const byte History = 7;
                Sections.Write(writer, [section.Tag == History ? section with { Version = 99 } : section]);
            }
        });

        var state = SensorSnapshot.Read("tank", RecordFrame.Open(later)!);

        var (before, after) = (sensor.State.Detail(sensor.Chunks), state.Detail(sensor.Chunks));
        Assert.Equal(before.Raw, after.Raw);
        Assert.Equal(state.Preview(state.Monitor.Restorer.Lambda).Restored, after.Live, (exact, shown) => Math.Abs(exact - shown) < 2e-5);
        Assert.Equal(sensor.State.Alerts.All, state.Alerts.All);
        Assert.Equal("from a later version", new Sections(RecordFrame.Open(SensorSnapshot.Of(state))!).Fact(200, 1).ReadString());
    }

    [Fact]
    public void From_a_damaged_chunk_of_history_back_the_window_is_restored_afresh()
    {
        var (sensor, random) = (new SensorBench(), new Random(1));
        sensor.Send([.. Enumerable.Range(-999, 1000).Select(age => (SensorBench.T0 + (age * SensorBench.Second), random.NextDouble()))]);
        var (sound, afresh) = (sensor.State.Detail(sensor.Chunks).Live, sensor.State.Detail([]).Live);

        sensor.Chunks[0].Record[^1] ^= 1;

        Assert.NotEqual(sound[384..768], afresh[384..768]);
        Assert.Equal([.. afresh[..384], .. sound[384..]], sensor.State.Detail(sensor.Chunks).Live);
    }

    private static bool Close((long Time, double Value) written, (long Time, double Value) shown) =>
        written.Time == shown.Time && Math.Abs(written.Value - shown.Value) < 2e-5;

    private static SensorBench Live(int seed, bool restarts)
    {
        var (random, level) = (new Random(seed), 0.0);
        int AnyWindow() => random.Next(2) == 0 ? random.Next(40, 200) : random.Next(200, 1400);
        SensorPlan AnyPlan() => SensorBench.Plan(
            new SensorSettings { Stream = new StreamOptions { Window = AnyWindow(), Lag = random.Next(16) } }, Rules[random.Next(2)..]);

        var sensor = new SensorBench(AnyPlan());
        for (var step = 0; step < 2500; step++)
        {
            level = random.Next(60) == 0 ? random.Next(-4, 10) : level;
            sensor.Arrive(random.Next(50) == 0 ? double.NaN : level + random.NextDouble());
            switch (random.Next(100))
            {
                case 0:
                    sensor.Pass(random.Next(40));
                    break;
                case 1:
                    sensor.Apply(new LogEntry.Replanned(sensor.Now, AnyPlan()));
                    break;
                case 2:
                    sensor.Send((sensor.Now.Wall - (random.Next(3) * SensorBench.Second), random.Next(2)));
                    break;
                case < 15 when restarts:
                    sensor.Restart();
                    break;
            }
        }

        return sensor;
    }
}
