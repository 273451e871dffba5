using System.Globalization;
using System.Text.RegularExpressions;

namespace TvFleet.Silo.Http.Api;

/// <summary>Reads how long to shelve. Unlike the configuration, the API takes a bare number, as its own durations are seconds.</summary>
internal static partial class ShelvingTime
{
    private static readonly TimeSpan Longest = TimeSpan.FromDays(365);

    public static TimeSpan Parse(string text)
    {
        var groups = Duration().Match(text.All(letter => char.IsAsciiDigit(letter) || letter == '.') ? $"{text}s" : text).Groups;
        var seconds = groups["amount"].Captures.Zip(groups["unit"].Captures).Sum(part =>
            double.Parse(part.First.Value, CultureInfo.InvariantCulture)
            * part.Second.Value switch { "d" => 86_400, "h" => 3600, "m" or "min" => 60, "ms" => 0.001, _ => 1 });
        return seconds >= 0.001 && seconds <= Longest.TotalSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw ApiException.BadRequest("'for' must be more than 0 and at most 365d, written as 90s, 30m, 1h30m or 2d, or in seconds.");
    }

    [GeneratedRegex(@"^(?:(?<amount>(?>[0-9]+(?:\.[0-9]+)?)) ?(?<unit>ms|min|[smhd]) ?)+$")]
    private static partial Regex Duration();
}
