using System.Threading.Channels;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage;

/// <summary>A shard as grains use it. All that they write while one commit runs goes into the next.</summary>
internal sealed class GroupCommitter(IStore store, QueuePlan queues, StoreHealth health, int mostSensors) : IStateStore
{
    private const int MostBytes = 4 << 20;
    private const int MostOtherStates = 100_000;

    // Each grain has one write here at most, which bounds it.
    private readonly Channel<Pending> _pending = Channel.CreateUnbounded<Pending>(new() { SingleReader = true });
    private readonly Channel<bool> _due = Channel.CreateBounded<bool>(1);
    private Task _running = Task.CompletedTask;
    private int _gathering;

    /// <summary>Names a queue that has just been given a report, a notification or the like. Handlers must be quick.</summary>
    public event Action<string>? Queued;

    public bool TakesSamples => health.Refusal is null;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await store.OpenAsync(cancellationToken);
        _running = Task.Run(RunAsync, CancellationToken.None);
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        _pending.Writer.TryComplete();
        _due.Writer.TryComplete();
        return _running.WaitAsync(cancellationToken);
    }

    public Task<StoredState> LoadAsync(StateKey key) => store.LoadAsync(key);

    public Task<StatePart[]> LoadPartsAsync(StateKey key) => store.LoadPartsAsync(key);

    public Task<CommitOutcome> CommitAsync(StateChange change, OutputBatch outputs)
    {
        var most = change.Key.Kind == StateKind.Sensor ? mostSensors : MostOtherStates;
        var pending = new Pending(new StoreWrite(change, most, queues.Entries(outputs)), outputs);
        if (!_pending.Writer.TryWrite(pending))
        {
            return Task.FromResult(CommitOutcome.Unknown);
        }

        if (Volatile.Read(ref _gathering) == 0)
        {
            _due.Writer.TryWrite(true);
        }

        return pending.Task;
    }

    public Task<CommitOutcome> EnqueueAsync(OutputBatch outputs) => CommitAsync(StoreWrite.NoChange, outputs);

    /// <summary>Many writes are about to come, so none starts a commit. Do not wait for anything before the end.</summary>
    public void BeginGathering() => Interlocked.Increment(ref _gathering);

    /// <summary>Starts a commit even if others are still gathering, or they could put it off for ever.</summary>
    public void EndGathering()
    {
        Interlocked.Decrement(ref _gathering);
        _due.Writer.TryWrite(true);
    }

    private async Task RunAsync()
    {
        var group = new List<Pending>();
        for (var (open, more) = (true, false); open || more; group.Clear())
        {
            open = more ? open : await _due.Reader.WaitToReadAsync();
            _due.Reader.TryRead(out _);
            var bytes = 0L;
            for (; bytes < MostBytes && _pending.Reader.TryRead(out var next); bytes += next.Bytes)
            {
                group.Add(next);
            }

            more = bytes >= MostBytes;
            var outcomes = group.Count > 0 ? await TryCommitAsync(group) : [];
            for (var i = 0; i < group.Count; i++)
            {
                var outcome = outcomes?[i] ?? CommitOutcome.Unknown;
                health.Note(outcome, group[i].PointBytes, group[i].Damaged);
                group[i].SetResult(outcome);
                foreach (var entry in group[i].Write.Entries)
                {
                    if (!entry.Joins && outcome == CommitOutcome.Stored)
                    {
                        Queued?.Invoke(entry.Queue);
                    }
                }
            }
        }
    }

    private async Task<CommitOutcome[]?> TryCommitAsync(List<Pending> group)
    {
        try
        {
            var outcomes = await store.CommitAsync(group.ConvertAll(pending => pending.Write));
            health.Wrote();
            return outcomes;
        }
        catch (Exception error)
        {
            health.Failed(error.Message);
            return null;
        }
    }

    private sealed class Pending(StoreWrite write, OutputBatch outputs) : TaskCompletionSource<CommitOutcome>
    {
        public StoreWrite Write { get; } = write;

        public int PointBytes { get; } = outputs.Points.Length;

        public long Bytes { get; } = write.Change.Record.Length + QueueItem.WeightOf(outputs.PointCount, outputs.Points);

        public DamagedRecord[] Damaged { get; } = outputs.Damaged;
    }
}
