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
    private Task _running = Task.CompletedTask;

    public bool TakesSamples => health.Refusal is null;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await store.OpenAsync(cancellationToken);
        _running = Task.Run(RunAsync, CancellationToken.None);
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        _pending.Writer.TryComplete();
        return _running.WaitAsync(cancellationToken);
    }

    public Task<StoredState> LoadAsync(StateKey key) => store.LoadAsync(key);

    public Task<StatePart[]> LoadPartsAsync(StateKey key) => store.LoadPartsAsync(key);

    public Task<CommitOutcome> CommitAsync(StateChange change, OutputBatch outputs)
    {
        var most = change.Key.Kind == StateKind.Sensor ? mostSensors : MostOtherStates;
        var pending = new Pending(new StoreWrite(change, most, queues.Entries(outputs)), outputs);
        return _pending.Writer.TryWrite(pending) ? pending.Task : Task.FromResult(CommitOutcome.Unknown);
    }

    public Task<CommitOutcome> EnqueueAsync(OutputBatch outputs) => CommitAsync(StoreWrite.NoChange, outputs);

    private async Task RunAsync()
    {
        var group = new List<Pending>();
        while (await _pending.Reader.WaitToReadAsync())
        {
            for (var bytes = 0L; bytes < MostBytes && _pending.Reader.TryRead(out var next); bytes += next.Bytes)
            {
                group.Add(next);
            }

            var outcomes = await TryCommitAsync(group);
            foreach (var (i, pending) in group.Index())
            {
                var outcome = outcomes?[i] ?? CommitOutcome.Unknown;
                health.Note(outcome, pending.PointBytes, pending.Damaged);
                pending.SetResult(outcome);
            }

            group.Clear();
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
        public StoreWrite Write => write;

        public int PointBytes => outputs.Points.Length;

        public long Bytes => write.Change.Record.Length + QueueItem.WeightOf(outputs.PointCount, outputs.Points);

        public DamagedRecord[] Damaged => outputs.Damaged;
    }
}
