using TvFleet.Core;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>
/// The values that a sensor gave for its window, kept so that the page shows them with or without InfluxDB. Only the newest stay
/// in memory. The others are written once, in chunks, as parts of the sensor's state, and are read when someone looks.
/// </summary>
internal sealed class History
{
    /// <summary>So many nearly fill a page of SQLite, which writes pages whole.</summary>
    private const int ChunkSamples = 384;

    /// <summary>A short window still shows how λ went over some time.</summary>
    private const int FewestChunks = 3;

    // The slots of the stored chunks, oldest first, and how many chunks there have ever been.
    private readonly List<byte> _slots = [];
    private long _chunks;

    private HistoryChunk _newest = new();
    private List<StatePart>? _unwritten;

    public static History Read(BinaryReader reader)
    {
        var history = new History { _chunks = reader.ReadInt64() };
        history._slots.AddRange(reader.ReadBlock<byte>());
        history._newest = HistoryChunk.Read(reader);
        history._newest.Reserve(history._chunks > 0 ? ChunkSamples : 0);
        return history;
    }

    /// <summary>For a window whose history is lost.</summary>
    public static History Of(StreamRestorer window)
    {
        var history = new History();
        foreach (var residual in Afresh(window)[^window.Unsettled..])
        {
            history.AddLive(residual);
        }

        return history;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_chunks);
        writer.WriteBlock<byte>([.. _slots]);
        _newest.Write(writer, _newest.Live.Count, _newest.Restored.Count);
    }

    public void AddLive(Residual live) => HistoryChunk.Add(_newest.Live, live);

    public void AddChoice(TracePoint choice) => HistoryChunk.Add(_newest.Trace, choice);

    /// <param name="window">The samples that the chunks must cover.</param>
    public void AddRestored(Residual restored, int window)
    {
        HistoryChunk.Add(_newest.Restored, restored);
        if (_newest.Restored.Count == ChunkSamples)
        {
            Seal(Math.Max(FewestChunks, (window + ChunkSamples - 1) / ChunkSamples));
        }
    }

    /// <summary>The chunks that were filled since the last call. They must be stored with the change that filled them.</summary>
    public StatePart[] TakeUnwritten()
    {
        (var unwritten, _unwritten) = (_unwritten, null);
        return unwritten is null ? [] : [.. unwritten];
    }

    /// <summary>Forgets all values. The chunks' numbers go on, so that no stored one is taken for a new one.</summary>
    public void Clear()
    {
        _slots.Clear();
        (_newest, _unwritten) = (new(), null);
    }

    /// <summary>
    /// The values for the whole window. From a chunk that is missing or damaged back, the window is restored afresh in their place.
    /// </summary>
    public (Residual[] Live, Residual[] Restored, TracePoint[] Trace) With(StatePart[] stored, StreamRestorer window)
    {
        List<HistoryChunk> chunks = [_newest];
        for (var age = 1; age <= _slots.Count && Open(stored, _slots[^age], _chunks - age) is { } chunk; age++)
        {
            chunks.Insert(0, chunk);
        }

        Residual[] Newest(int count, Func<HistoryChunk, List<Residual>> column) =>
            chunks.SelectMany(column).TakeLast(count).ToArray() is var known && known.Length == count
                ? known
                : [.. Afresh(window)[..(count - known.Length)], .. known];

        return (
            Newest(window.Count, chunk => chunk.Live),
            Newest(window.Count - window.Unsettled, chunk => chunk.Restored),
            [.. chunks.SelectMany(chunk => chunk.Trace).TakeLast(Math.Clamp(window.Options.Window / window.Options.Refresh, 64, 1024))]);
    }

    private static Residual[] Afresh(StreamRestorer window)
    {
        var restored = new double[window.Count];
        window.Preview(window.Lambda, restored);
        return [.. restored.Zip(window.Values.ToArray(), Residual.Of)];
    }

    private static HistoryChunk? Open(StatePart[] stored, int slot, long number) =>
        Array.Find(stored, part => part.Slot == slot).Record is { } record
        && RecordFrame.Open(record) is { } reader && reader.ReadInt64() == number
            ? HistoryChunk.Read(reader)
            : null;

    private void Seal(int mostChunks)
    {
        // The slots in use are always the lowest ones.
        var slot = _slots.Count < mostChunks ? (byte)_slots.Count : _slots[0];
        _slots.Remove(slot);
        _slots.Add(slot);
        var writer = RecordWriter.Begin();
        writer.Write(_chunks++);
        var live = Math.Min(ChunkSamples, _newest.Live.Count);
        _newest.Write(writer, live, ChunkSamples);
        (_unwritten ??= []).Add(new(slot, writer.Seal()));
        _newest.Live.RemoveRange(0, live);
        _newest.Restored.Clear();
        _newest.Trace.Clear();
    }
}
