namespace TvFleet.Cli.Recordings;

internal static class SensorNames
{
    /// <summary>The id that a recorded sensor has in the fleet.</summary>
    public static string WithPrefix(string? prefix, string name) =>
        prefix?.TrimEnd('/') is { Length: > 0 } start ? $"{start}/{name}" : name;
}
