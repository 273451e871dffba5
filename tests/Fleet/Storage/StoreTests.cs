using TvFleet.Grains.Storage;
using TvFleet.Silo.Storage;

namespace TvFleet.Fleet.Tests.Storage;

/// <summary>What holds for every store.</summary>
public abstract class StoreTests : IAsyncLifetime
{
    protected const string Queue = "queue";

    private IStore? _store;

    private protected IStore Store => _store!;

    public virtual async ValueTask InitializeAsync() => await ReopenAsync();

    public virtual ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return CloseAsync();
    }

    [Fact]
    public async Task A_state_is_its_last_snapshot_and_the_entries_since()
    {
        await WriteAsync("a", ChangeKind.Snapshot, 1);
        await WriteAsync("a", ChangeKind.Append, 2);
        await WriteAsync("a", ChangeKind.Snapshot, 3);
        await WriteAsync("b", ChangeKind.Snapshot, 9);
        await WriteAsync("a", ChangeKind.Append, 4);
        await ReopenAsync();

        Assert.Equal([[3], [4]], (await Store.LoadAsync(Key("a"))).Records);
        Assert.Equal(["a", "b"], (await Store.NamesAsync(StateKind.Sensor)).Order());
        Assert.Empty(await Store.NamesAsync(StateKind.Fleet));
    }

    [Fact]
    public async Task A_stale_writer_is_refused_with_its_outputs_and_harms_no_other()
    {
        await WriteAsync("a", ChangeKind.Snapshot, 1);
        var version = (await Store.LoadAsync(Key("a"))).Version;

        var outcomes = await Store.CommitAsync(
        [
            Write("a", version, ChangeKind.Append, 2, Entry(1, 2)),
            Write("a", version, ChangeKind.Append, 3, Entry(1, 3)),
            Write("a", 0, ChangeKind.Snapshot, 4, Entry(1, 4)),
            Write("b", 0, ChangeKind.Snapshot, 5, Entry(1, 5)),
        ]);

        Assert.Equal([CommitOutcome.Stored, CommitOutcome.Stale, CommitOutcome.Stale, CommitOutcome.Stored], outcomes);
        Assert.Equal([[1], [2]], (await Store.LoadAsync(Key("a"))).Records);
        Assert.Equal([2, 5], Assert.Single(await Store.PeekAsync(Queue, 10, 1000)).Body);
    }

    [Fact]
    public async Task A_commit_of_thousands_keeps_the_outputs_of_all_but_the_refused()
    {
        const int Writes = 9000;
        static bool IsStale(int write) => write % 1000 == 999;

        var outcomes = await Store.CommitAsync([.. Enumerable.Range(0, Writes).Select(
            i => Write($"s{i}", IsStale(i) ? 7 : 0, ChangeKind.Snapshot, 1, Entry(2, (byte)i)) with { MostOfKind = Writes })]);

        int[] kept = [.. Enumerable.Range(0, Writes).Where(i => !IsStale(i))];
        var item = Assert.Single(await Store.PeekAsync(Queue, 10, int.MaxValue));
        Assert.Equal(kept, Enumerable.Range(0, Writes).Where(i => outcomes[i] == CommitOutcome.Stored));
        Assert.Equal(kept.Select(i => (byte)i), item.Body);
        Assert.Equal((2 * kept.Length, kept.Length), (item.Count, (await Store.NamesAsync(StateKind.Sensor)).Length));
    }

    [Fact]
    public async Task The_limit_refuses_new_journals_only_and_a_deletion_makes_room()
    {
        StoreWrite Limited(string name, long version, ChangeKind kind) => Write(name, version, kind, 0) with { MostOfKind = 1 };

        Assert.Equal(
            [CommitOutcome.Stored, CommitOutcome.OverLimit, CommitOutcome.Stored, CommitOutcome.Stored, CommitOutcome.Stored],
            await Store.CommitAsync(
            [
                Limited("a", 0, ChangeKind.Snapshot), Limited("b", 0, ChangeKind.Snapshot), Limited("a", 1, ChangeKind.Append),
                Limited("a", 2, ChangeKind.Delete), Limited("b", 0, ChangeKind.Snapshot),
            ]));
        await ReopenAsync();
        Assert.Equal(0, (await Store.LoadAsync(Key("a"))).Version);
    }

    [Fact]
    public async Task Random_changes_and_restarts_agree_with_a_model()
    {
        string[] names = ["a", "a:1", "Öl/Druck", "line\nbreak", "nul\0end", "nul", "'; DROP TABLE log; --"];
        var (random, model) = (new Random(1), new Dictionary<string, List<byte[]>>());
        for (var round = 0; round < 600; round++)
        {
            var writes = new List<StoreWrite>();
            foreach (var name in names.Where(_ => random.Next(3) > 0))
            {
                var stored = await Store.LoadAsync(Key(name));
                Assert.Equal(model.GetValueOrDefault(name, []), stored.Records);
                var kind = stored.Version == 0 ? ChangeKind.Snapshot
                    : random.Next(40) switch { 0 => ChangeKind.Delete, < 4 => ChangeKind.Snapshot, _ => ChangeKind.Append };
                writes.Add(Write(name, stored.Version, kind, (byte)round));
                model[name] = kind switch
                {
                    ChangeKind.Append => [.. model[name], [(byte)round]],
                    ChangeKind.Snapshot => [[(byte)round]],
                    _ => [],
                };
            }

            Assert.All(await Store.CommitAsync(writes), outcome => Assert.Equal(CommitOutcome.Stored, outcome));
            await (round % 150 == 149 ? ReopenAsync() : Task.CompletedTask);
        }
    }

    [Fact]
    public async Task A_queue_gives_items_in_order_and_keeps_its_accounts_through_a_restart()
    {
        await EnqueueAsync(5);
        var items = await Store.PeekAsync(Queue, mostItems: 3, mostBytes: 1000);
        Assert.Equal([[0], [1], [2]], items.Select(item => item.Body));
        Assert.Single(await Store.PeekAsync(Queue, mostItems: 3, mostBytes: 1));

        await Store.SettleAsync(Queue, items[^1].Id, new Tally(Delivered: 24, Rejected: 4, Dropped: 2));
        await ReopenAsync();

        Assert.Equal(new QueueTotals(Waiting: 20, Bytes: 2, Delivered: 24, Rejected: 4, Dropped: 2), await Store.TotalsAsync(Queue));
        Assert.Equal([[3], [4]], (await Store.PeekAsync(Queue, 10, 1000)).Select(item => item.Body));
    }

    [Fact]
    public async Task Settling_twice_counts_once()
    {
        await EnqueueAsync(2);
        var first = (await Store.PeekAsync(Queue, 1, 1000))[0];

        await Store.SettleAsync(Queue, first.Id, new Tally(10));
        await Store.SettleAsync(Queue, first.Id, new Tally(10));

        Assert.Equal(new QueueTotals(10, 1, 10, 0, 0), await Store.TotalsAsync(Queue));
    }

    [Fact]
    public async Task What_was_trimmed_on_its_way_and_arrived_is_not_counted_as_dropped()
    {
        await EnqueueAsync(5);
        var underWay = await Store.PeekAsync(Queue, 2, 1000);

        await Store.TrimAsync(Queue, mostWaiting: 25, mostBytes: long.MaxValue);
        Assert.Equal(new QueueTotals(20, 2, 0, 0, 30), await Store.TotalsAsync(Queue));
        await Store.SettleAsync(Queue, underWay[^1].Id, new Tally(20));
        Assert.Equal(new QueueTotals(20, 2, 20, 0, 10), await Store.TotalsAsync(Queue));
        await Store.TrimAsync(Queue, long.MaxValue, mostBytes: 1);
        Assert.Equal([4], Assert.Single(await Store.PeekAsync(Queue, 10, 1000)).Body);
    }

    [Fact]
    public async Task A_store_of_a_newer_format_is_refused_by_name()
    {
        await CloseAsync();
        await MarkFormatAsync(RecordFrame.Format + 1);

        var refusal = await Assert.ThrowsAsync<NotSupportedException>(ReopenAsync);

        Assert.Contains($"has format {RecordFrame.Format + 1}", refusal.Message);
    }

    [Fact]
    public async Task A_queue_is_read_backwards_from_any_place_also_after_its_head_has_gone()
    {
        await EnqueueAsync(5);
        await Store.RemoveAsync(Queue, (await Store.PeekAsync(Queue, 1, 1))[0].Id);

        var newest = await Store.ReadBackAsync(Queue, long.MaxValue, 3);
        var older = await Store.ReadBackAsync(Queue, newest[^1].Id, 3);

        Assert.Equal([4, 3, 2, 1], newest.Concat(older).Select(item => (int)item.Body[0]));
        Assert.Empty(await Store.ReadBackAsync(Queue, older[^1].Id, 3));
        Assert.Equal((Queue, null), (await Store.FirstWaitingAsync(["empty", Queue]), await Store.FirstWaitingAsync(["empty"])));
    }

    private protected abstract IStore Create();

    private protected abstract Task MarkFormatAsync(int format);

    [Fact]
    public async Task Parts_outlive_snapshots_are_refused_with_a_stale_change_and_go_with_their_state()
    {
        StoreWrite With(long version, ChangeKind kind, params StatePart[] parts) =>
            new(Write("a", version, kind, 0).Change with { Parts = parts }, MostOfKind: 100, []);
        async Task<string> PartsAsync() =>
            string.Join(' ', (await Store.LoadPartsAsync(Key("a"))).Select(part => $"{part.Slot}={part.Record[0]}").Order());

        await Store.CommitAsync([With(0, ChangeKind.Snapshot, new(0, [1]), new(1, [2]))]);
        await Store.CommitAsync([With(1, ChangeKind.Append, new StatePart(0, [3]))]);
        await Store.CommitAsync([With(2, ChangeKind.Snapshot), With(2, ChangeKind.Append, new StatePart(1, [9]))]);
        await ReopenAsync();
        Assert.Equal("0=3 1=2", await PartsAsync());

        await WriteAsync("a", ChangeKind.Delete, 0);
        await WriteAsync("a", ChangeKind.Snapshot, 0);
        Assert.Equal("", await PartsAsync());
    }

    private protected async Task WriteAsync(string name, ChangeKind kind, byte content) =>
        Assert.Equal(
            [CommitOutcome.Stored], await Store.CommitAsync([Write(name, (await Store.LoadAsync(Key(name))).Version, kind, content)]));

    private protected async ValueTask CloseAsync() =>
        await (Interlocked.Exchange(ref _store, null)?.DisposeAsync() ?? ValueTask.CompletedTask);

    private static StateKey Key(string name) => new(StateKind.Sensor, name);

    private static QueueEntry Entry(int count, byte content) => new(Queue, count, [content], Joins: true);

    private static StoreWrite Write(string name, long version, ChangeKind kind, byte content, params QueueEntry[] entries) =>
        new(new StateChange(Key(name), version, version + 1, kind, [content]), MostOfKind: 100, entries);

    private protected Task<CommitOutcome[]> EnqueueAsync(int items) => Store.CommitAsync(
        [Write("a", 0, ChangeKind.Snapshot, 0, [.. Enumerable.Range(0, items).Select(i => Entry(10, (byte)i) with { Joins = false })])]);

    private async Task ReopenAsync()
    {
        await CloseAsync();
        await (_store = Create()).OpenAsync(CancellationToken.None);
    }
}
