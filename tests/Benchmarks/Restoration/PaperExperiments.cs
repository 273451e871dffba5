using TvFleet.Core;
using TvFleet.Testing.Signals;
using static TvFleet.Benchmarks.Restoration.Table;

namespace TvFleet.Benchmarks.Restoration;

/// <summary>
/// The paper's experiments, printed beside its figures. It defines only the blocks; the other signals are ours, of the same kind.
/// </summary>
internal static class PaperExperiments
{
    private const int Runs = 500;
    private const int Length = 500;

    private static readonly Method Best = new("best λ", (scene, _) => Yardsticks.BestPlainTv(scene));

    // Each method, with the paper's figures for the blocks and for the four kinds of noise.
    private static readonly (Method Method, double[] Blocks, double[] Noises)[] Published =
    [
        (Best, [23.30, 11.49, 6.42], [16.16, 41.87, 73.04, 51.59]),
        (Method.Of("AUT, σ known", LambdaChoice.Aut, knowsSigma: true), [25.01, 11.92, 6.56], [16.43, 58.87, 160.28, 88.31]),
        (Method.Of("SURE, σ known", LambdaChoice.Sure, knowsSigma: true), [24.97, 12.24, 6.83], [17.07, 45.31, 81.67, 56.39]),
        (Method.Of("AUT, σ estimated", LambdaChoice.Aut), [26.34, 12.08, 6.59], [16.52, 60.17, 160.11, 90.51]),
        (Method.Of("SURE, σ estimated", LambdaChoice.Sure), [25.26, 12.42, 6.84], [17.22, 46.44, 85.02, 57.82]),
        (Ours(0.5), [27.88, 13.36, 7.75], [16.64, 44.60, 82.44, 55.38]),
        (Ours(0.75), [28.55, 13.57, 7.39], [16.58, 44.04, 80.26, 54.41]),
        (Ours(1), [30.17, 14.63, 7.72], [16.58, 44.30, 83.95, 55.67]),
        (Ours(null), [30.54, 13.52, 7.51], [16.58, 45.02, 87.64, 56.77]),
    ];

    public static Task<int> RunAsync(string[] _)
    {
        CompareOnBlocks();
        CompareOnNoises();
        CompareWithCrossValidation("piecewise constant", Shapes.Make(Length, i => i / 25 % 2 * 10));
        CompareWithCrossValidation("piecewise linear", Shapes.Make(Length, i => Math.Abs((i % 50) - 25) * 0.4));
        CompareUpdates();
        return Task.FromResult(0);
    }

    private static Method Ours(double? log10Q) =>
        Method.Of($"λ_ours, {(log10Q is { } q ? $"log q = {Number(q)}" : "automatic q")}", LambdaChoice.Ours, log10Q: log10Q);

    private static void CompareOnBlocks()
    {
        Begin("Blocks: mean squared error × 100, ours (paper)", "Method", "n = 199", "median at 199", "n = 499", "n = 999");
        var scenes = new[] { 199, 499, 999 }.Select(count => Draw(Shapes.Blocks(count), random => random.Normal())).ToArray();
        foreach (var (method, paper, _) in Published)
        {
            var errors = scenes.Select(runs => runs.Select(scene => 100 * method.Error(scene, 1)).ToArray()).ToArray();
            var cells = errors.Zip(paper, (ours, theirs) => $"{Number(ours.Average())} ({Number(theirs)})").ToArray();
            Row(method.Name, cells[0], Number(Quantile.Median(errors[0])), cells[1], cells[2]);
        }
    }

    private static void CompareOnNoises()
    {
        Begin(
            "Four kinds of noise: error ÷ that of the best λ, ours (paper)",
            "Method", "N(0, 1)", "N(0, 2²)", "N(0, 3²)", "N(0, 2²) + U[−2, 2]");
        var shapes = new SeededRandom(1);
        var truth = Shapes.Steps(shapes, Length, 4, 12, oneIn: 40).Plus(Shapes.Ramps(shapes, Length));
        var noises = new (double Sigma, double Uniform)[] { (1, 0), (2, 0), (3, 0), (2, 2) }.Select(noise => (
            Sigma: Math.Sqrt((noise.Sigma * noise.Sigma) + (noise.Uniform * noise.Uniform / 3)),
            Scenes: Draw(truth, random => (noise.Sigma * random.Normal()) + random.Uniform(-noise.Uniform, noise.Uniform)))).ToArray();
        var best = Errors(Best);
        foreach (var (method, _, paper) in Published[1..])
        {
            var cells = Errors(method).Select((error, k) => $"{Number(error / best[k])} ({Number(paper[k] / Published[0].Noises[k])})");
            Row([method.Name, .. cells]);
        }

        double[] Errors(Method method) => [.. noises.Select(noise => noise.Scenes.Average(scene => method.Error(scene, noise.Sigma)))];
    }

    private static void CompareWithCrossValidation(string kind, double[] truth)
    {
        Method[] methods = [Ours(0.5), Ours(1), Ours(null), Method.Of("cross-validation", LambdaChoice.CrossValidation)];
        Begin(
            $"Periodic, {kind}: error above the best λ's, 25% / median / 95% (paper: median under 0.1 at σ = 3)",
            ["σ", .. methods.Select(m => m.Name)]);
        for (var sigma = 0.5; sigma <= 3; sigma += 0.5)
        {
            var scenes = Draw(truth, random => sigma * random.Normal());
            var best = scenes.Select(scene => Best.Error(scene, sigma)).ToArray();
            var excesses = methods.Select(method => scenes.Select((scene, k) => Math.Max(method.Error(scene, sigma) - best[k], 0)));
            Row([Number(sigma, 1), .. excesses.Select(excess => Quantiles([.. excess.Order()]))]);
        }

        static string Quantiles(double[] sorted) => string.Join(" / ", new[] { 25, 50, 95 }.Select(p => Number(sorted[Runs * p / 100], 3)));
    }

    private static void CompareUpdates()
    {
        Begin("One new sample at n = 500, ramps", "λ̂", "Algorithm 2, µs", "Times faster than solving again", "Paper");
        var again = Jobs.Update("ramps", online: false).Nanoseconds();
        (double? Cut, string Paper)[] cuts =
            [(0.1, "about 1"), (1.64, "over 1.7"), (4, "about 2.5"), (18.44, "over 1.7"), (89.67, "about 1"), (null, "about 2.5")];
        foreach (var (cut, paper) in cuts)
        {
            var online = Jobs.Update("ramps", online: true, cut).Nanoseconds();
            Row(cut is { } given ? Number(given) : "automatic", Number(online / 1000, 1), Number(again / online, 1), paper);
        }
    }

    private static Scene[] Draw(double[] truth, Func<Random, double> noise)
    {
        var random = new SeededRandom(2);
        return [.. Enumerable.Range(0, Runs).Select(_ => new Scene([.. truth.Select(value => value + noise(random))], truth))];
    }

    /// <summary>A way to restore a scene, given the true σ, and its mean squared error.</summary>
    private sealed record Method(string Name, Func<Scene, double, double> Error)
    {
        public static Method Of(string name, LambdaChoice lambda, bool knowsSigma = false, double? log10Q = null) =>
            new(name, (scene, sigma) =>
            {
                var options = new RestoreOptions { Lambda = lambda, Sigma = knowsSigma ? sigma : null, Log10Q = log10Q };
                var restored = new double[scene.Values.Length];
                TotalVariation.Restore([], scene.Values, restored, options);
                return scene.Error(restored);
            });
    }
}
