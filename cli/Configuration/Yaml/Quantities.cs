using System.Text.RegularExpressions;

namespace TvFleet.Cli.Configuration.Yaml;

/// <summary>Numbers, durations and sizes as people write them. Each gives null for text that is none.</summary>
internal static partial class Quantities
{
    private const double LongestSeconds = 100 * 365.25 * 86_400;

    public static double? Number(string text) => NumberText.Parse(text.Replace("_", ""));

    public static bool? Switch(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => null,
    };

    public static bool MeansAuto(string text) => Switch(text) == true || text.Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>Such as 500ms, 5s, 1h30m or 7 days. Only 0 needs no unit.</summary>
    public static TimeSpan? Duration(string text)
    {
        var match = DurationParts().Match(text);
        var seconds = match.Groups["amount"].Captures
            .Zip(match.Groups["unit"].Captures, (amount, unit) => (Number(amount.Value) ?? double.NaN) * Seconds(unit.Value))
            .Sum();
        return (match.Success || text == "0") && seconds <= LongestSeconds
            ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
            : null;
    }

    /// <summary>A whole number, which may be a size such as 500MB or 2GiB.</summary>
    public static long? Whole(string text)
    {
        var size = SizeParts().Match(text);
        var power = size.Groups["prefix"].Success ? "KMGT".IndexOf(size.Groups["prefix"].Value, StringComparison.OrdinalIgnoreCase) + 1 : 0;
        var number = size.Success
            ? Math.Round((Number(size.Groups["amount"].Value) ?? double.NaN) * Math.Pow(size.Groups["binary"].Success ? 1024 : 1000, power))
            : Number(text);
        return number is { } whole && double.IsInteger(whole) && Math.Abs(whole) < 1e18 ? (long)whole : null;
    }

    private static double Seconds(string unit) => unit switch
    {
        "ms" or "millisecond" or "milliseconds" => 0.001,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3_600,
        "d" or "day" or "days" => 86_400,
        "w" or "week" or "weeks" => 7 * 86_400,
        "y" or "year" or "years" => 365 * 86_400,
        _ => double.NaN,
    };

    [GeneratedRegex("^(?:(?<amount>[0-9.]+) ?(?<unit>[a-z]+) ?)+$")]
    private static partial Regex DurationParts();

    [GeneratedRegex("^(?<amount>[0-9.]+) ?(?:(?<prefix>[KMGT])(?<binary>i)?)?B$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SizeParts();
}
