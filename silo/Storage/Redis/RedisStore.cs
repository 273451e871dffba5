using System.Globalization;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Redis;

/// <summary>One shard of a cluster. <see cref="RedisScripts"/> has the layout.</summary>
internal sealed partial class RedisStore(RedisConnector connector, string fleet, ILogger<RedisStore> log) : IStore
{
    private static readonly RedisValue[] TotalsFields = ["waiting", "bytes", "delivered", "rejected", "dropped"];

    private readonly string _prefix = $"{fleet}:";
    private readonly string _leaseHolder = $"{Environment.MachineName}/{Environment.ProcessId} {Guid.NewGuid():N}";
    private IConnectionMultiplexer? _connection;

    public string Kind => "redis";

    public IDatabase Database => _connection?.GetDatabase() ?? throw new IOException("The store is not open.");

    public async Task OpenAsync(CancellationToken cancel) => await OpenAsync(await connector.ConnectAsync(cancel));

    public async Task OpenAsync(IConnectionMultiplexer connection)
    {
        _connection = connection;
        if ((long)await CallAsync(redis => redis.StringGetAsync(_prefix + "format")) is var format and > RecordFrame.Format)
        {
            throw RecordFrame.NewerFormat($"The fleet '{fleet}' in Redis", format);
        }

        await WarnIfUnsafeAsync();
    }

    public async Task<StoredState> LoadAsync(StateKey key)
    {
        var answer = await RunAsync(RedisScripts.Load, [_prefix, (int)key.Kind, key.Name]);
        return new StoredState((long)answer[0], (byte[][])answer[1]!);
    }

    public async Task<StatePart[]> LoadPartsAsync(StateKey key) => Array.ConvertAll(
        await CallAsync(redis => redis.HashGetAllAsync($"{_prefix}parts:{(int)key.Kind}:{key.Name}")),
        part => new StatePart((int)part.Name, part.Value!));

    public async Task<string[]> NamesAsync(StateKind kind) =>
        Array.ConvertAll(await CallAsync(redis => redis.HashKeysAsync($"{_prefix}versions:{(int)kind}")), name => name.ToString());

    public async Task<string[]> QueuesAsync() =>
        await KeysAsync("totals:*").Select(key => key[$"{_prefix}totals:".Length..]).Distinct().ToArrayAsync();

    public Task BookAsync(string queue, Tally fate) =>
        RunAsync(RedisScripts.Book, [_prefix, queue, fate.Delivered, fate.Rejected, fate.Dropped]);

    /// <summary>The fleet's keys that match a pattern. One may come twice.</summary>
    public async IAsyncEnumerable<string> KeysAsync(string pattern)
    {
        var cursor = "0";
        do
        {
            var page = await CallAsync(redis => redis.ExecuteAsync("SCAN", cursor, "MATCH", _prefix + pattern, "COUNT", 5000));
            cursor = page[0].ToString();
            foreach (var key in (string[])page[1]!)
            {
                yield return key;
            }
        }
        while (cursor != "0");
    }

    public async Task<CommitOutcome[]> CommitAsync(IReadOnlyList<StoreWrite> writes) =>
        RedisCommit.Outcomes((int[])(await RunAsync(RedisCommit.Script, RedisCommit.Arguments(_prefix, writes)))!, writes.Count);

    /// <summary>Like a disk, Redis is not filled to the brim, or it would refuse to take the backlog off too.</summary>
    public async Task<Shortage?> ShortageAsync()
    {
        var memory = await InfoAsync("memory");
        var (used, most) = (Number(memory, "used_memory"), Number(memory, "maxmemory"));
        return most > 0 && used > 0.9 * most
            ? new Shortage($"Redis uses {used >> 20} of its {most >> 20} MiB. Raise its maxmemory.", BacklogHelps: true)
            : null;
    }

    public async Task<QueueItem[]> ReadOnAsync(string queue, long afterId, int mostItems, long mostBytes)
    {
        var answer = await RunAsync(RedisScripts.ReadOn, [_prefix, queue, mostItems, mostBytes, afterId, QueueItem.LeastBytesEach]);
        var (left, counts, bodies) = ((long)answer[0], (int[])answer[1]!, (byte[][])answer[2]!);
        return [.. counts.Select((count, i) => new QueueItem(left + i + 1, count, bodies.ElementAtOrDefault(i) ?? []))];
    }

    public async Task<QueueItem[]> ReadBackAsync(string queue, long beforeId, int mostItems)
    {
        var answer = await RunAsync(RedisScripts.ReadBack, [_prefix, queue, beforeId, mostItems]);
        return [.. Enumerable.Reverse((byte[][])answer[1]!).Select((body, age) => new QueueItem((long)answer[0] - age, 1, body))];
    }

    public async Task<string?> FirstWaitingAsync(IReadOnlyList<string> queues) =>
        (string?)await RunAsync(RedisScripts.FirstWaiting, [_prefix, .. queues.Select(queue => (RedisValue)queue)]);

    public Task SettleAsync(string queue, long throughId, Tally fate) =>
        RunAsync(RedisScripts.Settle, [_prefix, queue, throughId, fate.Delivered, fate.Rejected, fate.Dropped]);

    public Task TrimAsync(string queue, long mostWaiting, long mostBytes) =>
        RunAsync(RedisScripts.Trim, [_prefix, queue, mostWaiting, mostBytes]);

    public async Task<QueueTotals> TotalsAsync(string queue)
    {
        var totals = await CallAsync(redis => redis.HashGetAsync($"{_prefix}totals:{queue}", TotalsFields));
        return new QueueTotals((long)totals[0], (long)totals[1], (long)totals[2], (long)totals[3], (long)totals[4]);
    }

    public async Task<bool> LeaseAsync(string queue, TimeSpan term) =>
        (bool)await RunAsync(RedisScripts.Lease, [_prefix, queue, _leaseHolder, Math.Max(1, (long)term.TotalMilliseconds)]);

    public ValueTask DisposeAsync() => _connection?.DisposeAsync() ?? ValueTask.CompletedTask;

    private static long Number(Dictionary<string, string> info, string name) =>
        long.TryParse(info.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var number) ? number : 0;

    private Task<RedisResult> RunAsync(string script, RedisValue[] arguments) =>
        CallAsync(redis => redis.ScriptEvaluateAsync(script, [], arguments));

    private async Task<T> CallAsync<T>(Func<IDatabase, Task<T>> call)
    {
        try
        {
            return await call(Database);
        }
        catch (Exception error) when (RedisFailure.Explains(error))
        {
            // The client's own messages run to a page, and name keys.
            var cause = error is RedisServerException ? $"refused: {error.Message}" : "does not answer. Check that it runs.";
            throw new IOException($"Redis at {connector.Address} {cause}");
        }
    }

    private async Task<Dictionary<string, string>> InfoAsync(string section) =>
        (await CallAsync(redis => redis.ExecuteAsync("INFO", section))).ToString()
            .Split("\r\n")
            .Select(line => line.Split(':', 2))
            .Where(pair => pair.Length == 2)
            .ToDictionary(pair => pair[0], pair => pair[1]);

    private async Task WarnIfUnsafeAsync()
    {
        try
        {
            foreach (var (setting, safe) in new[] { ("appendonly", "yes"), ("appendfsync", "always"), ("maxmemory-policy", "noeviction") })
            {
                if ((string[]?)await CallAsync(redis => redis.ExecuteAsync("CONFIG", "GET", setting)) is [_, var value] && value != safe)
                {
                    LogUnsafe(connector.Address, setting, value, safe);
                }
            }
        }
        catch (IOException)
        {
            LogUnchecked();
        }
    }

    [LoggerMessage(
        LogLevel.Warning, "Redis has '{Setting} {Value}', so it can lose acknowledged samples. Set it to '{Safe}' at {Address}.")]
    private partial void LogUnsafe(string address, string setting, string value, string safe);

    [LoggerMessage(LogLevel.Warning, "Redis does not tell its settings. Make sure of 'appendonly yes' and 'appendfsync always'.")]
    private partial void LogUnchecked();
}
