using System.Runtime.InteropServices;
using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Journals;

namespace TvFleet.Grains.Sensors;

internal enum Verdict
{
    Accepted,
    Duplicate,
    Late,
}

/// <summary>Decides whether a reading is new, a resend or late, and keeps readings that share a time 100 ns apart.</summary>
internal sealed class Admission
{
    private const int LateValuesKept = 1024;

    /// <summary>The time of the newest sample as it was sent, before it was moved on to make room.</summary>
    private long _newestAsSent = long.MinValue;

    // The late readings that share the latest late time.
    private long _lateTime = long.MinValue;
    private long _lateCount;
    private List<double> _lateValues = [];

    // What came before the present message. Only that can make a reading a resend.
    private long _newestBeforeMessage;
    private int _lateBeforeMessage;

    public static Admission Read(BinaryReader reader) => new()
    {
        _newestAsSent = reader.ReadInt64(),
        _lateTime = reader.ReadInt64(),
        _lateCount = reader.ReadInt64(),
        _lateValues = [.. reader.ReadBlock<double>()],
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(_newestAsSent);
        writer.Write(_lateTime);
        writer.Write(_lateCount);
        writer.WriteBlock<double>(CollectionsMarshal.AsSpan(_lateValues));
    }

    public void BeginMessage(StreamRestorer window) => (_newestBeforeMessage, _lateBeforeMessage) = (Newest(window), _lateValues.Count);

    public bool IsCurrent(Reading reading) => reading.Marks.HasFlag(ReadingMarks.StampedOnArrival) || reading.Time >= _newestAsSent;

    /// <param name="time">The time to keep it under.</param>
    public Verdict Judge(Reading reading, StreamRestorer window, out long time)
    {
        var newest = Newest(window);
        time = Math.Max(reading.Time, newest + 1);
        if (reading.Time <= newest && !reading.Marks.HasFlag(ReadingMarks.StampedOnArrival) && IsResend(reading, window))
        {
            return Verdict.Duplicate;
        }

        if (!IsCurrent(reading))
        {
            return JudgeLate(reading, out time);
        }

        _newestAsSent = Math.Max(_newestAsSent, reading.Time);
        return Verdict.Accepted;
    }

    private static long Newest(StreamRestorer window) => window.Count > 0 ? window.Times[^1] : long.MinValue;

    /// <summary>Looks at the sample under that time, and at those that were moved up behind it.</summary>
    private bool IsResend(Reading reading, StreamRestorer window)
    {
        var times = window.Times;
        var at = times.BinarySearch(reading.Time);
        if (at < 0 && reading.Time != _newestAsSent)
        {
            return false;
        }

        for (at = at < 0 ? ~at : at; at < times.Length && times[at] <= _newestBeforeMessage; at++)
        {
            if (window.Values[at] == reading.Value)
            {
                return true;
            }

            if (at + 1 < times.Length && times[at + 1] != times[at] + 1)
            {
                break;
            }
        }

        return false;
    }

    private Verdict JudgeLate(Reading reading, out long time)
    {
        if (reading.Time != _lateTime)
        {
            (_lateTime, _lateCount, _lateBeforeMessage) = (reading.Time, 0, 0);
            _lateValues.Clear();
        }

        time = _lateTime + _lateCount;
        if (_lateValues.IndexOf(reading.Value, 0, _lateBeforeMessage) >= 0)
        {
            return Verdict.Duplicate;
        }

        if (_lateCount++ < LateValuesKept)
        {
            _lateValues.Add(reading.Value);
        }

        return Verdict.Late;
    }
}
