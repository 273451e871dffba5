using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Cluster;

namespace TvFleet.Silo.Storage.Redis;

/// <summary>
/// Agrees on the stored format among a cluster's silos. Each announces the newest that it reads, and the fleet's format rises
/// only to the lowest of those. Silos of format 1 announce nothing and cannot read ours, so a node waits until they have stopped.
/// </summary>
/// <param name="hostsGrains">A node without grains stores nothing, and only waits for the silos.</param>
internal sealed partial class ClusterFormat(
    RedisShards shards, ClusterOptions cluster, NodeState node, bool hostsGrains, TimeProvider clock, ILogger<ClusterFormat> log)
    : PeriodicService(clock)
{
    private const string OlderSilos = "An older TvFleet runs in this cluster, and the two cannot share it. Stop all of its nodes; "
        + "this one then starts by itself. Samples wait at the broker meanwhile.";

    private static readonly TimeSpan Term = TimeSpan.FromSeconds(30);

    private readonly string _silo = Guid.NewGuid().ToString("N");
    private IConnectionMultiplexer? _connection;

    private IDatabase Redis => _connection!.GetDatabase();

    /// <summary>Announces a silo for <see cref="Term"/>, and returns the fleet's format.</summary>
    public static async Task<int> AnnounceAsync(IDatabase redis, string fleet, string silo, int newestFormat) =>
        (int)await redis.ScriptEvaluateAsync(RedisScripts.AnnounceFormat, [], [$"{fleet}:", silo, newestFormat, (long)Term.TotalSeconds]);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        _connection = await shards.Connectors[0].ConnectAsync(cancellationToken);
        await WaitForFormat1ToEndAsync(cancellationToken);
        if (hostsGrains)
        {
            await shards.ClaimAsync(cancellationToken);
            await AnnounceAsync();
            await base.StartAsync(cancellationToken);
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _connection?.Dispose();
    }

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        try
        {
            await AnnounceAsync();
        }
        catch (Exception error) when (RedisFailure.Explains(error))
        {
            // The store's own alert says that Redis is away.
        }

        return Term / 10;
    }

    private async Task AnnounceAsync()
    {
        if (await AnnounceAsync(Redis, cluster.Name, _silo, RecordFrame.Format) is var format and > RecordFrame.Format)
        {
            throw RecordFrame.NewerFormat($"The fleet '{cluster.Name}' in Redis", format);
        }
    }

    private async Task WaitForFormat1ToEndAsync(CancellationToken cancel)
    {
        var (waiting, members, changed) = (node.Waiting, await MembersAsync(), Clock.GetTimestamp());
        while (await Redis.StringGetAsync($"{cluster.Name}:format") == 1
            && (!hostsGrains || (members.Count > 0 && Clock.GetElapsedTime(changed) < ClusterMembers.Quiet)))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(500), Clock, cancel);
            if (await MembersAsync() is var now && !now.SetEquals(members))
            {
                (members, changed) = (now, Clock.GetTimestamp());
                if (node.Waiting != OlderSilos)
                {
                    LogWaiting(node.Waiting = OlderSilos);
                }
            }
        }

        node.Waiting = waiting;
    }

    private Task<HashSet<RedisValue>> MembersAsync() => ClusterMembers.ReadAsync(Redis, cluster.Name);

    [LoggerMessage(LogLevel.Warning, "{Why}")]
    private partial void LogWaiting(string why);
}
