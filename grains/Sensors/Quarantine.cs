using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>
/// Holds what arrives for a sensor that cannot run, so that its messages can be acknowledged, and taken in order once it runs again.
/// The sensor's own records are left as they are.
/// </summary>
internal sealed class Quarantine(IStateStore store, string id)
{
    /// <summary>Readings beyond these are only written to the measurement <c>late</c>.</summary>
    private const int MostReadings = 20_000;

    private static readonly Receipt Held = new(BatchOutcome.Quarantined);

    private readonly StateLog _log = new(store, new StateKey(StateKind.Quarantine, id));
    private LastBatch _last;
    private int _readings;
    private bool _inDoubt;

    public bool HoldsAny => _log.Exists;

    /// <summary>The batches that it holds, oldest first. A damaged one is left out.</summary>
    public async Task<LogEntry.Taken[]> LoadAsync()
    {
        var records = (await _log.LoadAsync()).Select(RecordFrame.Open).OfType<RecordReader>();
        LogEntry.Taken[] held = [.. records.Select(record => LogEntry.Read(record).Entry).OfType<LogEntry.Taken>()];
        _last = held is [.., var (_, last)] ? new(last.Run, last.Token, Held) : default;
        (_readings, _inDoubt) = (held.Sum(ReadingsIn), false);
        return held;
    }

    public async Task<Receipt> HoldAsync(LogEntry.Taken entry)
    {
        if (_inDoubt)
        {
            await LoadAsync();
        }

        if (_last.Covers(entry.Batch))
        {
            return Held;
        }

        var outcome = _readings < MostReadings
            ? await _log.WriteAsync(_log.Exists ? ChangeKind.Append : ChangeKind.Snapshot, entry.ToRecord([]), OutputBatch.Empty)
            : await store.EnqueueAsync(AsLate(entry.Batch));
        _inDoubt = outcome != CommitOutcome.Stored;
        (_last, _readings) = (new(entry.Batch.Run, entry.Batch.Token, Held), Math.Min(MostReadings, _readings + ReadingsIn(entry)));
        return outcome switch
        {
            CommitOutcome.Stored => Held,
            CommitOutcome.OverLimit => new(BatchOutcome.SensorLimit),
            _ => new(BatchOutcome.TryAgain),
        };
    }

    public async Task<CommitOutcome> DeleteAsync()
    {
        (_last, _readings) = (default, 0);
        return _log.Exists ? await _log.WriteAsync(ChangeKind.Delete, [], OutputBatch.Empty) : CommitOutcome.Stored;
    }

    private static int ReadingsIn(LogEntry.Taken entry) => Math.Max(1, entry.Batch.Readings.Length);

    private OutputBatch AsLate(SampleBatch batch)
    {
        var outbox = new Outbox(id);
        foreach (var reading in batch.Readings.Where(reading => double.IsFinite(reading.Value)))
        {
            outbox.Late(reading.Time, reading.Value);
        }

        return outbox.Seal();
    }
}
