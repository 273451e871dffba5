using TvFleet.Core;
using TvFleet.Fleet.Tests.Storage;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Storage;
using TvFleet.Silo.Storage.Sqlite;
using TvFleet.Testing;

namespace TvFleet.Fleet.Tests.Sensors;

/// <summary>A sensor that is loaded for its rules alone, and restored later.</summary>
public sealed class CatchUpTests
{
    private static readonly SensorPlan Plan = SensorBench.Plan(
        new SensorSettings { Stream = new StreamOptions { Window = 200 } },
        new AlertRule { Name = "high", Kind = RuleKind.Above, Limit = 5, ClearFor = TimeSpan.FromSeconds(8) },
        new AlertRule { Name = "jump", Kind = RuleKind.Step },
        new AlertRule { Name = "loud", Kind = RuleKind.Noisy, Limit = 3 },
        new AlertRule { Name = "odd", Kind = RuleKind.Unusual, Period = TimeSpan.FromMinutes(5) },
        new AlertRule { Name = "silent", Kind = RuleKind.Stale, Period = TimeSpan.FromSeconds(20) });

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public async Task Crashes_before_it_has_caught_up_change_no_alert_and_give_each_point_once(int seed)
    {
        using var folder = new TempFolder();
        await using var open = await OpenStore.OnAsync(new SqliteStore(folder.Path));
        var (random, steady) = (new Random(seed), Scene(new Random(seed)));
        var (storage, state) = (open.StorageOf("tank"), new SensorState("tank", Plan));
        var (changes, owing) = (new List<Alert>(), 0);
        foreach (var entry in steady.Entries)
        {
            var outputs = state.Apply(entry);
            if (state.IsBehind && !storage.MayOwe(state, entry, outputs))
            {
                state = await storage.CatchUpAsync(Plan);
                outputs = state.Apply(entry);
            }

            Assert.Equal(CommitOutcome.Stored, await storage.CommitAsync(state, entry, outputs));
            changes.AddRange(outputs.Changes);
            owing += state.IsBehind ? 1 : 0;
            Assert.Equal(state.Monitor.Restorer.Count, state.Detail([]).Live.Length);
            if (random.Next(15) == 0)
            {
                state = (await (storage = open.StorageOf("tank")).LoadAsync(Plan, whole: random.Next(4) == 0))!;
            }
        }

        await storage.CloseAsync(state);

        Assert.InRange(owing, 10, steady.Entries.Count - 10);
        Assert.NotEmpty(changes);
        Assert.Equal(steady.Changes, changes);
        Assert.Equal(steady.Points.Order(), (await QueuedPointsAsync(open)).Order());
        Assert.Equal(steady.Chunks.Select(chunk => chunk.Record), (await storage.LoadHistoryAsync()).Select(chunk => chunk.Record));
        Assert.Equal(SensorSnapshot.Of(steady.State), Assert.Single((await open.Store.LoadAsync(new(StateKind.Sensor, "tank"))).Records));
    }

    [Fact]
    public async Task One_that_another_silo_has_taken_over_does_not_catch_up()
    {
        using var folder = new TempFolder();
        await using var open = await OpenStore.OnAsync(new SqliteStore(folder.Path));
        var (first, second, entries) = (open.StorageOf("tank"), open.StorageOf("tank"), Scene(new Random(1)).Entries);
        var state = new SensorState("tank", Plan);
        await first.CommitAsync(state, entries[0], state.Apply(entries[0]));
        await first.CommitAsync(state, entries[1], state.Apply(entries[1]));
        Assert.True((await second.LoadAsync(Plan, whole: false))!.IsBehind);

        await first.CommitAsync(state, entries[2], state.Apply(entries[2]));

        await Assert.ThrowsAsync<IOException>(() => second.CatchUpAsync(Plan));
    }

    private static SensorBench Scene(Random random)
    {
        var (sensor, level) = (new SensorBench(Plan), 0.0);
        for (var message = 0; message < 200; message++)
        {
            level = random.Next(25) == 0 ? random.Next(-4, 10) : level;
            sensor.Pass(random.Next(40) == 0 ? 30 : 5);
            var newest = sensor.Now.Wall - (random.Next(30) == 0 ? (20 * SensorBench.Second) + 1 : 0);
            sensor.Send([.. Enumerable.Range(-4, 5).Select(age => (newest + (age * SensorBench.Second), level + random.NextDouble()))]);
        }

        return sensor;
    }

    private static async Task<List<(string, long, double)>> QueuedPointsAsync(OpenStore open)
    {
        var reader = new SensorBench(Plan);
        foreach (var item in await open.Store.PeekAsync(QueuePlan.Influx, 100_000, int.MaxValue))
        {
            Assert.Equal(item.Count, RecordFrame.OpenEach(item.Body).Sum(record => PointRecord.Read(record!, reader)));
        }

        return reader.Points;
    }
}
