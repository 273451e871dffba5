using System.Globalization;
using TvFleet.Grains.Contracts;

namespace TvFleet.Silo.Http.Api;

/// <summary>Reads query parameters. An empty one counts as left out, and a wrong one is refused by name.</summary>
internal static class QueryValues
{
    public static string SensorId(string? text) => string.IsNullOrEmpty(text)
        ? throw ApiException.BadRequest("'id' is missing. Add ?id= and a sensor's id, URL-encoded; /api/sensors lists them.")
        : text;

    public static int Count(string? text, string name, int usual, int most = int.MaxValue) =>
        string.IsNullOrEmpty(text) ? usual
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? (int)Math.Min(count, most)
        : throw ApiException.BadRequest($"'{name}' must be a whole number, 0 or more.");

    public static bool Flag(string? text, string name) =>
        !string.IsNullOrEmpty(text)
        && (bool.TryParse(text, out var flag) ? flag : throw ApiException.BadRequest($"'{name}' must be true or false."));

    public static double Lambda(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var lambda) && double.IsFinite(lambda) && lambda >= 0
            ? lambda
            : throw ApiException.BadRequest("'lambda' must be a number, 0 or more, such as 2.5.");

    public static string Filter(string? text)
    {
        // A '+' that was typed straight into a URL arrives as a space.
        var filter = string.IsNullOrEmpty(text) ? "#" : string.Join('/', text.Split('/').Select(level => level == " " ? "+" : level));
        return TopicFilter.Fault(filter) is { } fault ? throw ApiException.BadRequest($"'match' is no MQTT filter: {fault}.") : filter;
    }
}
