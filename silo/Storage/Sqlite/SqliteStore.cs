using Microsoft.Data.Sqlite;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage.Sqlite;

/// <summary>The store of a single process: one SQLite file, used by one thread.</summary>
internal sealed class SqliteStore(string folder, bool readOnly = false) : IStore
{
    // Each grain and each sender has one call here at most, which bounds it.
    // A BlockingCollection would spin before each wait, which takes the processor from the servers beside us.
    private readonly Queue<Action> _calls = [];
    private Task _thread = Task.CompletedTask;
    private Tables? _tables;
    private bool _closed;

    public string Kind => "sqlite";

    public Task OpenAsync(CancellationToken cancel)
    {
        _thread = Task.Factory.StartNew(Serve, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        return OnThreadAsync(() =>
        {
            var database = SqliteDatabase.Open(folder, readOnly);
            try
            {
                return _tables = new Tables(database, new SqliteStates(database), new SqliteQueues(database));
            }
            catch
            {
                database.Dispose();
                throw;
            }
        });
    }

    public Task<StoredState> LoadAsync(StateKey key) => CallAsync(tables => tables.States.Load(key));

    public Task<StatePart[]> LoadPartsAsync(StateKey key) => CallAsync(tables => tables.States.LoadParts(key));

    public Task<string[]> NamesAsync(StateKind kind) => CallAsync(tables => tables.States.Names(kind));

    public Task<CommitOutcome[]> CommitAsync(IReadOnlyList<StoreWrite> writes) => CallAsync(tables => tables.Database.InTransaction(() =>
    {
        var outcomes = writes.Select(write => tables.States.Write(write.Change, write.MostOfKind)).ToArray();
        tables.Queues.Add(writes.Where((_, i) => outcomes[i] == CommitOutcome.Stored).SelectMany(write => write.Entries));
        tables.States.Sweep(2 * writes.Count);
        return outcomes;
    }));

    public Task<Shortage?> ShortageAsync() => CallAsync(tables => tables.Database.Shortage());

    public Task<QueueItem[]> ReadOnAsync(string queue, long afterId, int mostItems, long mostBytes) =>
        CallAsync(tables => tables.Queues.ReadOn(queue, afterId, mostItems, mostBytes));

    public Task<string[]> QueuesAsync() => CallAsync(tables => tables.Queues.Names);

    public Task BookAsync(string queue, Tally fate) => CallAsync(tables => tables.Queues.Book(queue, fate));

    public Task<QueueItem[]> ReadBackAsync(string queue, long beforeId, int mostItems) =>
        CallAsync(tables => tables.Queues.ReadBack(queue, beforeId, mostItems));

    public Task<string?> FirstWaitingAsync(IReadOnlyList<string> queues) =>
        CallAsync(tables => queues.FirstOrDefault(queue => tables.Queues.Totals(queue).Waiting > 0));

    public Task SettleAsync(string queue, long throughId, Tally fate) => CallAsync(tables => tables.Queues.Settle(queue, throughId, fate));

    public Task TrimAsync(string queue, long mostWaiting, long mostBytes) =>
        CallAsync(tables => tables.Queues.Trim(queue, mostWaiting, mostBytes));

    public Task<QueueTotals> TotalsAsync(string queue) => CallAsync(tables => tables.Queues.Totals(queue));

    /// <summary>The folder's lock keeps every other process out.</summary>
    public Task<bool> LeaseAsync(string queue, TimeSpan term) => Task.FromResult(true);

    public async ValueTask DisposeAsync()
    {
        lock (_calls)
        {
            _closed = true;
            Monitor.Pulse(_calls);
        }

        await _thread;
        _tables?.Database.Dispose();
        _tables = null;
    }

    private void Serve()
    {
        while (NextCall() is { } call)
        {
            call();
        }
    }

    private Action? NextCall()
    {
        lock (_calls)
        {
            while (_calls.Count == 0 && !_closed)
            {
                Monitor.Wait(_calls);
            }

            return _calls.TryDequeue(out var call) ? call : null;
        }
    }

    private Task<T> CallAsync<T>(Func<Tables, T> call) =>
        OnThreadAsync(() => call(_tables ?? throw new IOException("The store is not open.")));

    private Task<T> OnThreadAsync<T>(Func<T> call)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_calls)
        {
            if (_closed)
            {
                return Task.FromException<T>(new IOException("The store is closed."));
            }

            _calls.Enqueue(() =>
            {
                try
                {
                    answer.SetResult(call());
                }
                catch (Exception error)
                {
                    answer.SetException(error is SqliteException refusal ? SqliteDatabase.Explain(refusal, folder) : error);
                }
            });
            Monitor.Pulse(_calls);
        }

        return answer.Task;
    }

    private sealed record Tables(SqliteDatabase Database, SqliteStates States, SqliteQueues Queues);
}
