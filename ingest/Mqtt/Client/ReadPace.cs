using System.Diagnostics;

namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>
/// Lets a steady flow of messages gather in the socket for a moment, so that they share their system calls, their way to the silos
/// and their commit. A message after a pause is read at once.
/// </summary>
internal sealed class ReadPace
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(16);

    private static readonly TimeSpan HurriesFor = TimeSpan.FromSeconds(1);

    private TimeSpan _resumedAt = -Interval;
    private TimeSpan _hurriesUntil;
    private int _mostUnacknowledged;

    /// <summary>Always real time, as it only decides how many messages go together.</summary>
    public static TimeSpan Now => Stopwatch.GetElapsedTime(0);

    /// <summary>Call it when all that has arrived is read.</summary>
    public void Drained(int unacknowledged, TimeSpan now)
    {
        // A broker does not say how many unacknowledged messages it allows, which may be 20. Meeting the same height twice
        // suggests that it is holding more back, and then any rest would lower the rate.
        _hurriesUntil = unacknowledged > 0 && unacknowledged == _mostUnacknowledged ? now + HurriesFor : _hurriesUntil;
        _mostUnacknowledged = Math.Max(_mostUnacknowledged, unacknowledged);
    }

    /// <summary>How long to leave the socket alone, now that more has arrived.</summary>
    public TimeSpan Rest(TimeSpan now)
    {
        var rest = TimeSpan.FromTicks(now < _hurriesUntil ? 0 : Math.Clamp((_resumedAt + Interval - now).Ticks, 0, Interval.Ticks));
        _resumedAt = now + rest;
        return rest;
    }
}
