using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Decoding;

/// <summary>What one message holds for one sensor.</summary>
internal sealed class SensorReadings(string id)
{
    private Reading[] _readings = new Reading[1];
    private bool _unsorted;

    public string Id { get; } = id;

    public string? Unit { get; set; }

    public int Count { get; private set; }

    public void Add(Reading reading)
    {
        if (Count == _readings.Length)
        {
            Array.Resize(ref _readings, 2 * Count);
        }

        _unsorted |= Count > 0 && reading.Time < _readings[Count - 1].Time;
        _readings[Count++] = reading;
    }

    /// <summary>Sorted by time, stably, with each but the first marked as from the same message.</summary>
    public Reading[] InOrder()
    {
        var ordered = _unsorted ? [.. _readings.Take(Count).OrderBy(reading => reading.Time)] : Count == 1 ? _readings : _readings[..Count];
        for (var i = 1; i < ordered.Length; i++)
        {
            ordered[i] = ordered[i] with { Marks = ordered[i].Marks | ReadingMarks.SameMessage };
        }

        return ordered;
    }
}
