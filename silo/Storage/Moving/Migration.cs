using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Moving;

/// <summary>Copies all states and queues of a stopped fleet to another store, record by record and without changing any.</summary>
public sealed class Migration
{
    private const int StatesAtOnce = 64;
    private const int ItemsAtOnce = 2000;
    private const int BytesAtOnce = 4 << 20;

    /// <summary>What a state counts for in the progress, beside the bytes of the queues.</summary>
    private const int StateWeight = 20_000;

    private readonly IStore[] _from;
    private readonly IStore[] _to;
    private readonly IProgress<double> _progress;
    private readonly CancellationToken _cancel;
    private double _whole = 1;
    private long _done;

    private Migration(IStore[] from, IStore[] to, IProgress<double> progress, CancellationToken cancel) =>
        (_from, _to, _progress, _cancel) = (from, to, progress, cancel);

    public static async Task<MigrationResult> RunAsync(
        StoreSite from, StoreSite to, IProgress<double> progress, ILoggerFactory logs, CancellationToken cancel)
    {
        await using var source = from.ToEnd(logs);
        await using var target = to.ToEnd(logs);
        try
        {
            var migration = new Migration(await source.OpenSourceAsync(cancel), await target.OpenTargetAsync(cancel), progress, cancel);
            var result = await migration.CopyAsync();
            await source.ConfirmStoppedAsync();
            await target.FinishTargetAsync();
            return result;
        }
        catch (Exception error) when (error is RedisException or TimeoutException or NotSupportedException)
        {
            throw new IOException(
                error is NotSupportedException or RedisServerException ? error.Message : "A Redis stopped answering.", error);
        }
    }

    private async Task<MigrationResult> CopyAsync()
    {
        var (states, queues) = (new List<(IStore From, StateKey Key)>(), new List<(int Shard, string Name, QueueTotals Totals)>());
        foreach (var (shard, from) in _from.Index())
        {
            foreach (var kind in Enum.GetValues<StateKind>())
            {
                states.AddRange((await from.NamesAsync(kind)).Select(name => (from, new StateKey(kind, name))));
            }

            foreach (var name in await from.QueuesAsync())
            {
                queues.Add((shard, name, await from.TotalsAsync(name)));
            }
        }

        _whole += ((long)states.Count * StateWeight) + queues.Sum(queue => queue.Totals.Bytes);
        foreach (var some in states.Chunk(StatesAtOnce))
        {
            await CopyStatesAsync(some);
        }

        foreach (var (shard, name, totals) in queues)
        {
            await CopyQueueAsync(shard, name);
            await _to[0].BookAsync(name, new Tally(totals.Delivered, totals.Rejected, totals.Dropped));
        }

        long Waiting(string name) => queues.Where(queue => queue.Name == name).Sum(queue => queue.Totals.Waiting);
        var sensors = await Task.WhenAll(_to.Select(async to => (await to.NamesAsync(StateKind.Sensor)).Length));
        return new(sensors, Waiting(QueuePlan.Influx), Waiting(AlertQueues.Journal));
    }

    private async Task CopyStatesAsync((IStore From, StateKey Key)[] states)
    {
        var loaded = await Task.WhenAll(states.Select(async state =>
            (state.Key, (await state.From.LoadAsync(state.Key)).Records, Parts: await state.From.LoadPartsAsync(state.Key))));

        // A state that has lost all of its records arrives as a damaged one, and is reported when it is loaded.
        await CommitAsync(
            from state in loaded
            from record in state.Records.DefaultIfEmpty([]).Index()
            let kind = record.Index == 0 ? ChangeKind.Snapshot : ChangeKind.Append
            let change = new StateChange(state.Key, record.Index, record.Index + 1, kind, record.Item)
            select (ShardPlace.IndexOf(state.Key, _to.Length),
                new StoreWrite(record.Index == 0 ? change with { Parts = state.Parts } : change, int.MaxValue, [])));
        Advance(states.Length * StateWeight);
    }

    private async Task CopyQueueAsync(int shard, string queue)
    {
        var from = _from[shard];
        var after = queue == AlertQueues.Reports ? await AlertReports.TakenThroughAsync(_from[0].LoadAsync, from, shard) : 0;
        for (QueueItem[] items; (items = await from.ReadOnAsync(queue, after, ItemsAtOnce, BytesAtOnce)).Length > 0; after = items[^1].Id)
        {
            await CommitAsync(items.Select(item => (
                ShardFor(item, queue, shard),
                new StoreWrite(StoreWrite.NoChange, int.MaxValue, [new(queue, item.Count, item.Body, false)]))));
            Advance(items.Sum(item => item.Body.Length));
        }
    }

    /// <summary>A sensor's reports must come before its later ones. Points need no order, and any shard delivers them.</summary>
    private int ShardFor(QueueItem item, string queue, int sourceShard) => queue switch
    {
        AlertQueues.Reports => AlertReports.SensorOf(item.Body) is { } sensor ? ShardPlace.IndexOf(sensor, _to.Length) : 0,
        QueuePlan.Influx => (int)(item.Id % _to.Length),
        QueuePlan.Restored or QueuePlan.Damaged => sourceShard % _to.Length,
        _ => 0,
    };

    private Task CommitAsync(IEnumerable<(int Shard, StoreWrite Write)> writes) =>
        Task.WhenAll(writes.GroupBy(write => write.Shard, write => write.Write).Select(async shard =>
        {
            if ((await _to[shard.Key].CommitAsync([.. shard])).Any(outcome => outcome != CommitOutcome.Stored))
            {
                throw new IOException("Something else writes to the target. Stop it, and migrate again.");
            }
        }));

    private void Advance(long weight)
    {
        _progress.Report((_done += weight) / _whole);
        _cancel.ThrowIfCancellationRequested();
    }
}

/// <param name="Sensors">In each shard of the target.</param>
/// <param name="Points">Waiting for InfluxDB.</param>
public sealed record MigrationResult(int[] Sensors, long Points, long JournalEntries);
