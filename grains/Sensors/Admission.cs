using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

internal enum SampleFate
{
    Accepted,
    Duplicate,
    Late,
}

/// <summary>Decides whether a reading is new, a resend or late, and keeps readings that share a time 100 ns apart.</summary>
internal sealed class Admission
{
    /// <summary>How long a held-back value waits for the rest of a resend.</summary>
    public static readonly TimeSpan HoldTime = TimeSpan.FromSeconds(2);

    private const int LateKept = 256;

    private long _lastArrival = long.MaxValue;
    private Ring<LateReading> _late = new(LateKept);
    private long _acceptedAt;
    private bool _isResending;

    // The newest time that a rewind took out of the window.
    private long _rewoundFrom = long.MinValue;

    // Only what came before the present message can make a reading a resend.
    private long _newestBeforeMessage;
    private int _lateInMessage;

    /// <summary>The time of the newest sample as it was sent, before it was moved on to make room.</summary>
    public long NewestAsSent { get; private set; } = long.MinValue;

    /// <summary>A duplicate that is the sensor's last state after all, unless the rest of a resend follows it.</summary>
    public double? HeldBack { get; set; }

    public static Admission Read(BinaryReader reader)
    {
        var admission = new Admission
        {
            NewestAsSent = reader.ReadInt64(),
            _lastArrival = reader.ReadInt64(),
            _late = new Ring<LateReading>(LateKept, reader.ReadBlock<LateReading>()),
        };

        // Format 1 ends here.
        if (reader.BaseStream.Position < reader.BaseStream.Length)
        {
            (admission._acceptedAt, admission._rewoundFrom) = (reader.ReadInt64(), reader.ReadInt64());
            admission._isResending = reader.ReadBoolean();
            admission.HeldBack = reader.ReadDouble() is var held && !double.IsNaN(held) ? held : null;
        }

        return admission;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(NewestAsSent);
        writer.Write(_lastArrival);
        _late.Write(writer);
        writer.Write(_acceptedAt);
        writer.Write(_rewoundFrom);
        writer.Write(_isResending);
        writer.Write(HeldBack ?? double.NaN);
    }

    public void BeginMessage(StreamRestorer window) => (_newestBeforeMessage, _lateInMessage) = (Newest(window), 0);

    public bool IsCurrent(Reading reading) => reading.Marks.HasFlag(ReadingMarks.StampedOnArrival) || reading.Time >= NewestAsSent;

    public bool HasSeen(Reading reading, StreamRestorer window) => IsResend(reading, window) || WasSetAside(reading);

    /// <param name="mayBeResent">Messages that were stored already are to be expected.</param>
    /// <param name="time">The time to keep it under.</param>
    public SampleFate Judge(Reading reading, StreamRestorer window, long wall, bool mayBeResent, out long time)
    {
        var newest = Newest(window);
        var onArrival = reading.Marks.HasFlag(ReadingMarks.StampedOnArrival);
        time = onArrival ? Arrival(reading.Time, newest) : Math.Max(reading.Time, newest + 1);
        if (!onArrival && ((reading.Time <= newest && IsResend(reading, window) && !IsReturn(reading, window, wall, mayBeResent))
            || (reading.Time <= _rewoundFrom && WasSetAside(reading))))
        {
            _isResending = true;
            return SampleFate.Duplicate;
        }

        if (!IsCurrent(reading))
        {
            return JudgeLate(reading, out time);
        }

        (NewestAsSent, _acceptedAt, _isResending) = (Math.Max(NewestAsSent, reading.Time), wall, false);
        return SampleFate.Accepted;
    }

    /// <summary>Goes back to a window of the first samples alone, and remembers the others so that their resends are known.</summary>
    public void Rewind(StreamRestorer window, int kept)
    {
        for (var i = Math.Max(kept, window.Count - LateKept); i < window.Count; i++)
        {
            _late.Add(new LateReading(window.Times[i], window.Times[i], window.Values[i]));
        }

        _rewoundFrom = Math.Max(_rewoundFrom, Newest(window));
        NewestAsSent = _newestBeforeMessage = kept > 0 ? window.Times[kept - 1] : long.MinValue;
    }

    private static long Newest(StreamRestorer window) => window.Count > 0 ? window.TimeAt(^1) : long.MinValue;

    /// <summary>Looks at the sample under that time, and at those that were moved up behind it.</summary>
    private bool IsResend(Reading reading, StreamRestorer window)
    {
        var times = window.Times;
        var at = times.BinarySearch(reading.Time);
        if (at < 0 && reading.Time != NewestAsSent)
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

    /// <summary>
    /// 0, 1, 0 under one time ends as a resend of 0, 1 begins. A state that comes back at once is taken as new. In doubt, the value
    /// counts as a duplicate and is held back: the rest of a resend discards it, and anything else lets it in.
    /// </summary>
    private bool IsReturn(Reading reading, StreamRestorer window, long wall, bool mayBeResent)
    {
        if (reading.Time != NewestAsSent)
        {
            return false;
        }

        var resolution = reading.Time % TimeSpan.TicksPerMinute == 0 ? TimeSpan.TicksPerMinute : TimeSpan.TicksPerSecond;
        var (isRecent, isState) = (wall - _acceptedAt <= resolution + HoldTime.Ticks, double.IsInteger(reading.Value));
        var differs = reading.Value != window.Values[^1];
        var isNew = differs && isState && isRecent && !mayBeResent && !_isResending;
        HeldBack = differs && !isNew && (isState || isRecent) ? reading.Value : null;
        return isNew;
    }

    private bool WasSetAside(Reading reading)
    {
        for (var age = _lateInMessage; age < _late.Count; age++)
        {
            if (_late.Back(age) is var earlier && earlier.AsSent == reading.Time && earlier.Value == reading.Value)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>After our clock has stepped back, time goes on at half speed until it is caught up, so that delays still run out.</summary>
    private long Arrival(long stamp, long newest)
    {
        var halfGap = stamp > _lastArrival ? (stamp - _lastArrival) / 2 : 0;
        _lastArrival = stamp;
        return Math.Max(stamp, newest + Math.Max(1, stamp > newest ? 0 : halfGap));
    }

    private SampleFate JudgeLate(Reading reading, out long time)
    {
        time = reading.Time;
        if (WasSetAside(reading))
        {
            return SampleFate.Duplicate;
        }

        for (var age = 0; age < _late.Count; age++)
        {
            time = _late.Back(age) is var earlier && earlier.AsSent == reading.Time ? Math.Max(time, earlier.Time + 1) : time;
        }

        _late.Add(new LateReading(reading.Time, time, reading.Value));
        _lateInMessage++;
        return SampleFate.Late;
    }

    /// <summary>It is stored as it lies in memory.</summary>
    private readonly record struct LateReading(long AsSent, long Time, double Value);
}
