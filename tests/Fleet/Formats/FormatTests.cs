using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using TvFleet.Fleet.Tests.Sensors;
using TvFleet.Fleet.Tests.Storage;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Influx;
using TvFleet.Silo.Storage;
using TvFleet.Silo.Storage.Sqlite;
using TvFleet.Testing;
using TvFleet.Testing.Servers;
using TvFleet.Web.Api;

namespace TvFleet.Fleet.Tests.Formats;

/// <summary>What any release stored opens whole. Each format has a fixture here, which is never written again once released.</summary>
public sealed class FormatTests
{
    private const int Replayed = 200;

    public static MatrixTheoryData<int, string> Stores => new(Enumerable.Range(1, RecordFrame.Format), ["killed", "stopped"]);

    [Theory, MemberData(nameof(Stores))]
    public async Task A_SQLite_store_opens_whole(int format, string end)
    {
        using var folder = new TempFolder();
        await ZipFile.ExtractToDirectoryAsync(FixtureWriter.PathOf(format), folder.Path);

        await CompareAsync(() => new SqliteStore(folder.PathOf($"sqlite-{end}")), folder.PathOf($"sqlite-{end}"));
    }

    [Theory, MemberData(nameof(Stores))]
    public async Task A_Redis_store_opens_whole(int format, string end)
    {
        await using var redis = await RedisServer.StartNewAsync(extraConfiguration: "appendonly no");
        await redis.KillAsync();
        await ZipFile.ExtractToDirectoryAsync(FixtureWriter.PathOf(format), redis.Folder.Path);
        File.Move(redis.Folder.PathOf($"redis-{end}/dump.rdb"), redis.Folder.PathOf("dump.rdb"), overwrite: true);
        await redis.StartAsync();

        if (end == "stopped")
        {
            await MigrationTests.MigrateAsync(MigrationTests.InRedis(redis, 0), new(redis.Folder.PathOf("moved"), new()));
            await CompareAsync(() => new SqliteStore(redis.Folder.PathOf("moved")), redis.Folder.PathOf($"redis-{end}"));
        }

        await CompareAsync(() => RedisStoreTests.StoreOn(redis), redis.Folder.PathOf($"redis-{end}"));
    }

    [Theory, InlineData(1), InlineData(RecordFrame.Format)]
    public async Task A_store_opens_whole_after_moving_over_three_shards_and_two_and_its_source_is_untouched(int format)
    {
        await using var redis = await RedisServer.StartNewAsync();
        await ZipFile.ExtractToDirectoryAsync(FixtureWriter.PathOf(format), redis.Folder.Path);
        var (source, end) = (redis.Folder.PathOf("sqlite-killed"), redis.Folder.PathOf("moved"));
        var before = Directory.GetFiles(source, "tvfleet.db*").Where(file => !file.EndsWith("-shm", StringComparison.Ordinal))
            .ToDictionary(file => file, File.ReadAllBytes);

        await MigrationTests.MigrateAsync(new(source, new()), MigrationTests.InRedis(redis, 0, 1, 2));
        await MigrationTests.MigrateAsync(MigrationTests.InRedis(redis, 0, 1, 2), MigrationTests.InRedis(redis, 3, 4));
        await MigrationTests.MigrateAsync(MigrationTests.InRedis(redis, 3, 4), new(end, new()));

        await CompareAsync(() => new SqliteStore(end), source);
        Assert.All(before, file => Assert.True(file.Value.AsSpan().SequenceEqual(File.ReadAllBytes(file.Key))));
    }

    /// <summary>Twice, as the first opening migrates the store and the second reads what that wrote.</summary>
    private static async Task CompareAsync(Func<IStore> create, string folder)
    {
        var json = new JsonSerializerOptions(JsonSerializerDefaults.Web);
        ApiJson.Configure(json);
        var expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(folder, FixtureWriter.Expected)))!;
        var alerts = expected["alerts"].Deserialize<Alert[]>(json)!;
        var outputs = expected["outputs"].Deserialize<OutputStatus[]>(json)!;
        Assert.Equal(4, alerts.DistinctBy(alert => alert.State).Count());
        for (var opening = 0; opening < 2; opening++)
        {
            await using var open = await OpenStore.OnAsync(create());
            foreach (var sensor in expected["sensors"].Deserialize<SensorAnswer[]>(json)!)
            {
                var storage = open.StorageOf(sensor.Id);
                var state = (await storage.LoadAsync(SensorBench.Plan(new()), whole: true))!;
                var found = SensorAnswer.From(state.Detail(await storage.LoadHistoryAsync()));

                // Values that old are read from the stored history. A later version may replay the newer ones otherwise.
                Assert.Equal(sensor.Live.SkipLast(Replayed), found.Live.SkipLast(Replayed));
                Assert.Equal((sensor.Unit, sensor.Samples, sensor.Restored.Length), (found.Unit, found.Samples, found.Restored.Length));
                Assert.Equal(sensor.Times.Zip(sensor.Raw), found.Times.Zip(found.Raw));
                Assert.Equal(sensor.Rules, found.Rules);
                Assert.Equal((sensor.Normal?.Since, sensor.Normal?.Readings), (found.Normal?.Since, found.Normal?.Readings));
                Assert.Equal(
                    sensor.Alerts.Select(alert => (alert.Id, alert.Active)), found.Alerts.Select(alert => (alert.Id, alert.Active)));
                Assert.All(
                    found.Rules, rule => Assert.Equal(state.Alerts.ActiveOf(rule.Name) is not null, state.Monitor.IsRaised(rule.Name)));
            }

            var processor = open.NewAlertProcessor(new FakeTimeProvider(alerts.Max(alert => alert.ActedAt)!.Value));
            await processor.CatchUpAsync();
            Assert.Equal(Facts(alerts), Facts(processor.Table!.All.Select(tracked => tracked.Alert)));
            Assert.Equal(["kiln/over", "kiln/shelved"], processor.Table.Silences.Select(shelf => shelf.Match).Order());
            Assert.Empty(await open.NotificationsAsync());

            var webhook = outputs.Single(output => output.Name.StartsWith("webhook", StringComparison.Ordinal));
            Assert.Equal(webhook.Waiting, (await open.NotificationsAsync(webhook.Name)).Count);
            var backlog = await open.Store.PeekAsync(QueuePlan.Influx, 100_000, int.MaxValue);
            Assert.Equal(outputs.Single(output => output.Name == QueuePlan.Influx).Waiting, StoredPoints.Read(backlog, new LineProtocol()));
            Assert.Equal(["tvfleet"], (await new FleetStorage(open.States, null!).LoadAsync(0)).Bridges.Clocks.Keys);
        }
    }

    /// <summary>Leaves out the value and the text of alerts in the log of format 1, as today's restorer works those out.</summary>
    private static IEnumerable<object> Facts(IEnumerable<Alert> alerts) =>
        from alert in alerts
        orderby alert.Id
        select (object)(alert.Id, alert.Sensor, alert.Rule, alert.Severity, alert.State, alert.Time, alert.RaisedAt, alert.AcknowledgedBy,
            alert.Comment, alert.ShelvedUntil, alert.ShelvedBy, alert.ActedAt);
}
