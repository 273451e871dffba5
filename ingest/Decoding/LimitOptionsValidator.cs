namespace TvFleet.Ingest.Decoding;

public static class LimitOptionsValidator
{
    /// <summary>Every mistake, under its key.</summary>
    public static IEnumerable<(string Key, string Message)> Faults(LimitOptions limits)
    {
        (string Key, long Value, long Least, long Most)[] ranges =
        [
            ("message_bytes", limits.MessageBytes, 1, 128 << 20),
            ("json_depth", limits.JsonDepth, 1, 256),
            ("readings", limits.Readings, 1, 1_000_000),
            ("id_bytes", limits.IdBytes, 1, 16_384),
            ("sensors", limits.Sensors, 1, 100_000_000),
            ("window", limits.Window, 4, 65_536),
            ("pending_messages", limits.PendingMessages, 1, 10_000_000),
            ("pending_bytes", limits.PendingBytes, 1, 1L << 40),
        ];
        foreach (var (key, value, least, most) in ranges.Where(range => range.Value < range.Least || range.Value > range.Most))
        {
            yield return (key, FormattableString.Invariant($"must be from {least} to {most}, not {value}"));
        }

        if (limits.TimeAhead < TimeSpan.Zero || limits.TimeAhead > TimeSpan.FromDays(36_500))
        {
            yield return ("time_ahead", "must be from 0s to 36500d");
        }

        // The restoration sums squares of values.
        if (limits.Value is not (> 0 and <= 1e100))
        {
            yield return ("value", "must be above 0 and at most 1e100");
        }
    }
}
