using static System.FormattableString;

namespace TvFleet.Ingest.Decoding;

/// <summary>Tells a wrong zone from a wrong clock.</summary>
internal static class ClockAdvice
{
    /// <summary>The hours that two zones would be apart to explain an offset, or 0 if it is not that round.</summary>
    public static double ZoneHours(TimeSpan offset)
    {
        var hours = Math.Round(2 * offset.TotalHours) / 2;
        return Math.Abs(hours) <= 14 && Math.Abs(offset.TotalMinutes - (60 * hours)) <= 3 ? hours : 0;
    }

    public static string Ahead(TimeSpan ahead, StampKind kind, LimitOptions limits)
    {
        var cure = (ZoneHours(ahead), kind) switch
        {
            (0, _) => "set the device's clock, or the route's arrival_time",
            (_, StampKind.Local) => "that looks like local time, so set the route's zone",
            _ => "that looks like local time marked as UTC, so set the device's zone, or the route's arrival_time",
        };
        return $"its time is {Roughly(ahead)} ahead, more than {Roughly(limits.TimeAhead)} (limits.time_ahead); {cure}";
    }

    private static string Roughly(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => Invariant($"{span.TotalDays:0} days"),
        { TotalMinutes: >= 55 } => Invariant($"{span.TotalHours:0.#} h"),
        { TotalMinutes: >= 1 } => Invariant($"{span.TotalMinutes:0.#} min"),
        _ => Invariant($"{span.TotalSeconds:0.#} s"),
    };
}
