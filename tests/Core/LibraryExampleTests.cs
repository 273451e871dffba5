using System.Globalization;
using System.Text.RegularExpressions;
using TvFleet.Testing;

namespace TvFleet.Core.Tests;

public partial class LibraryExampleTests
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/library.md"));

    // Stands in for the real one, which other tests share.
    private static readonly StringWriter Console = new();

    [Fact]
    public void The_example_prints_what_the_page_says()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

        var random = new Random(1);
        double[] raw = [.. Enumerable.Range(0, 400).Select(i => (i < 200 ? 20 : 25) + random.NextDouble() - 0.5)];
        long[] times = [.. Enumerable.Range(0, 400).Select(i => i * TimeSpan.TicksPerSecond)];
        var restored = new double[raw.Length];

        // A whole signal, with the default choice of λ.
        var estimate = TotalVariation.Restore(times, raw, restored);
        Console.WriteLine($"{restored[199]:F0} then {restored[200]:F0}, noise {estimate.Noise:F1}");

        // The paper's path holds every λ at once.
        var path = MergePath.Compute(times, raw);
        path.Restore(lambda: 100, restored);
        Console.WriteLine($"{restored.Distinct().Count()} levels at λ = 100");

        // A stream.
        var stream = new StreamRestorer(new StreamOptions { Lag = 16 });
        var printer = new Printer();
        for (var i = 0; i < raw.Length; i++)
        {
            stream.Add(times[i], raw[i], printer);
        }

        stream.Settle(printer);

        Assert.Equal(Blocks("text").Single(), Console.ToString().ReplaceLineEndings("\n"));
    }

    [Fact]
    public void The_page_shows_the_code_that_runs_here()
    {
        var source = Indentation().Replace(File.ReadAllText(Repository.PathOf("tests/Core/LibraryExampleTests.cs")), "");

        Assert.Equal([true, true], Blocks("csharp").Select(code => source.Contains(Indentation().Replace(code, ""))));
    }

    private static IEnumerable<string> Blocks(string language) => Page.Split($"```{language}\n")[1..].Select(rest => rest.Split("```")[0]);

    [GeneratedRegex("^ +", RegexOptions.Multiline)]
    private static partial Regex Indentation();

    private sealed class Printer : IRestorationSink
    {
        public void Restored(long time, double raw, double value, double lambda)
        {
            if (time == 200 * TimeSpan.TicksPerSecond)
            {
                Console.WriteLine($"{value:F0} after 200 s");
            }
        }

        public void Live(long time, double raw, double live) { }

        public void LambdaChosen(long time, in LambdaEstimate estimate) { }
    }
}
