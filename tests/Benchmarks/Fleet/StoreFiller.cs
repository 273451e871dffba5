using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Cluster;
using TvFleet.Silo.Storage;
using TvFleet.Silo.Storage.Redis;
using TvFleet.Silo.Storage.Sqlite;
using TvFleet.Testing.Servers;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>
/// Gives a killed fleet more sensors, as copies of the records of those that it has. Filling 100,000 windows through MQTT would
/// take a quarter of an hour. The records are not opened, so this serves any build.
/// </summary>
internal static class StoreFiller
{
    public static async Task FillSqliteAsync(string folder, int originals, int sensors)
    {
        var format = Pragma(folder, "user_version");
        await FillAsync([new SqliteStore(folder)], originals, sensors);
        Pragma(folder, $"user_version = {format}");
    }

    public static Task FillRedisAsync(RedisServer[] shards, int originals, int sensors)
    {
        var cluster = new ClusterOptions { Redis = [.. shards.Select(shard => shard.ConnectionString)] };
        var connectors = new RedisShards(cluster, TimeProvider.System, NullLoggerFactory.Instance).Connectors;
        return FillAsync(
            [.. connectors.Select(one => new RedisStore(one, cluster.Name, NullLogger<RedisStore>.Instance))], originals, sensors);
    }

    private static async Task FillAsync(IStore[] shards, int originals, int sensors)
    {
        static StateKey Key(int sensor) => new(StateKind.Sensor, Traffic.Id(sensor));
        IStore ShardOf(StateKey key) => shards[ShardPlace.IndexOf(key, shards.Length)];

        await Task.WhenAll(shards.Select(shard => shard.OpenAsync(CancellationToken.None)));
        var states = await Task.WhenAll(Enumerable.Range(0, originals).Select(Key).Select(key => ShardOf(key).LoadAsync(key)));
        var parts = await Task.WhenAll(Enumerable.Range(0, originals).Select(Key).Select(key => ShardOf(key).LoadPartsAsync(key)));
        foreach (var some in Enumerable.Range(originals, sensors - originals).Chunk(100))
        {
            var writes =
                from sensor in some
                from record in states[sensor % originals].Records.Index()
                let kind = record.Index == 0 ? ChangeKind.Snapshot : ChangeKind.Append
                let change = new StateChange(Key(sensor), record.Index, record.Index + 1, kind, record.Item)
                select new StoreWrite(record.Index == 0 ? change with { Parts = parts[sensor % originals] } : change, int.MaxValue, []);
            await Task.WhenAll(writes.GroupBy(write => ShardOf(write.Change.Key)).Select(shard => shard.Key.CommitAsync([.. shard])));
        }

        await Task.WhenAll(shards.Select(shard => shard.DisposeAsync().AsTask()));
    }

    private static object? Pragma(string folder, string text)
    {
        using var connection = SqliteDatabase.Connection(Path.Combine(folder, StorageOptions.SqliteFile), SqliteOpenMode.ReadWrite);
        connection.Open();
        using var command = new SqliteCommand($"PRAGMA {text}", connection);
        return command.ExecuteScalar();
    }
}
