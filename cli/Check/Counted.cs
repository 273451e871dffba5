namespace TvFleet.Cli.Check;

internal static class Counted
{
    public static string Of(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
