using TvFleet.Testing.Signals;

namespace TvFleet.Core.Tests;

/// <summary>Seeded signals of the kinds that break solvers: ties, ramps, offsets, extreme units and very uneven times.</summary>
internal static class AwkwardSignals
{
    public static (long[] Times, double[] Values) Make(Random random, int count)
    {
        var values = random.Next(7) switch
        {
            0 => random.White(count),
            1 => Shapes.Make(count, _ => random.Next(3)),
            2 => Shapes.Make(count, i => i % 50),
            3 => Shapes.Walk(random, count, 1),
            4 => Shapes.Make(count, i => (i / 3) + random.Next(2)),
            _ => Shapes.Steps(random, count, oneIn: 30).Plus(random.White(count)),
        };
        var (scale, offset) = new[] { (1.0, 0.0), (0.25, 1e9), (Math.ScaleB(1, -40), 0), (Math.ScaleB(1, 300), 0) }[random.Next(4)];
        var (spacing, time) = (random.Next(4), random.NextInt64(-1_000_000, 20_000_000_000_000_000));
        var times = values.Select(_ => time += spacing switch
        {
            0 => TimeSpan.TicksPerSecond,
            1 => 1,
            2 => random.NextInt64(1, 30_000_000),
            _ => random.Next(8) == 0 ? 1 : TimeSpan.TicksPerSecond,
        });
        return ([.. times], [.. values.Select(value => offset + (scale * value))]);
    }

    public static double[] Weights(ReadOnlySpan<long> times)
    {
        var weights = new double[times.Length];
        Sampling.Weigh(times, weights);
        return weights;
    }

    /// <summary>Checks a property on so many seeds, and names the seed on which it fails.</summary>
    public static void ForSeeds(int seeds, Action<Random> property)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            try
            {
                property(new Random(seed));
            }
            catch (Exception exception)
            {
                throw new InvalidOperationException($"The property fails for seed {seed}.", exception);
            }
        }
    }

    /// <summary>The conditions under which u minimises the objective, which need no second solver.</summary>
    public static void AssertOptimal(ReadOnlySpan<long> times, double[] values, double lambda, double[] restored)
    {
        var weights = new double[values.Length];
        Sampling.Weigh(times, weights);
        var (force, slack) = (0.0, 1e-8 * lambda);
        for (var i = 0; i < values.Length; i++)
        {
            force += 2 * weights[i] * (restored[i] - values[i]);
            slack += 4e-15 * weights[i] * (Math.Abs(values[i]) + Math.Abs(restored[i]));
            var jump = i + 1 < values.Length ? Math.Sign(restored[i + 1] - restored[i]) : 0;
            var excess = i + 1 == values.Length ? Math.Abs(force)
                : jump == 0 ? Math.Abs(force) - lambda
                : Math.Abs(force - (jump * lambda));
            if (!(excess <= slack))
            {
                Assert.Fail($"At sample {i} the force is {force} and the jump {jump}, for λ = {lambda}.");
            }
        }
    }

    public static void AssertClose(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double relative, double absolute = 0)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (var i = 0; i < expected.Length; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= (relative * Math.Abs(expected[i])) + absolute))
            {
                Assert.Fail($"Item {i} is {actual[i]}, not {expected[i]}.");
            }
        }
    }

    /// <summary>A λ somewhere in the range in which the signal's merges happen.</summary>
    public static double SomeLambda(Random random, MergePath path) => path.MergeLambdas.IsEmpty
        ? 1
        : path.MergeLambdas[random.Next(path.MergeLambdas.Length)] * (random.Next(3) == 0 ? 1 : random.Uniform(0.5, 20));
}
