using System.Globalization;

namespace TvFleet.Benchmarks.Restoration;

/// <summary>Prints Markdown tables, so that figures go into the manual as they are.</summary>
internal static class Table
{
    public static void Begin(string title, params string[] columns)
    {
        Console.WriteLine($"\n{title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Number(double value, int decimals = 2) => value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
}
