namespace TvFleet.Core;

/// <summary>Follows noise that grows, fades or comes and goes. The log of its size, block by block, is itself restored by total variation.</summary>
internal static class LocalNoise
{
    /// <summary>Enough readings to tell the noise of the newest.</summary>
    public const int Reach = (10 * Block) + 2;

    private const int Block = 16;
    private const int FewestBlocks = 3;

    // Under steady normal noise, a block's log roughness is low by the bias and has this standard deviation.
    private const double Scatter = 0.27;
    private const double Bias = 0.05;
    private const double Lambda = 5 * Scatter;

    // A stretch counts as different beyond a tenth, plus so many standard errors.
    private const double Tolerance = 0.1;
    private const double Significance = 2.3;

    // A coarse sensor falls quiet whenever its level lies on one of its steps.
    private const double SmallestCoarseFactor = 0.7;
    private const double SmallestFactor = 1e-6;

    /// <summary>Writes how many times rougher than <paramref name="roughness"/> each reading's surroundings are.</summary>
    public static void FindFactors(ReadOnlySpan<double> readings, double roughness, bool isCoarse, Span<double> factors)
    {
        var count = (readings.Length - 2) / Block;
        if (count < FewestBlocks || roughness == 0)
        {
            factors.Fill(1);
            return;
        }

        using var memory = new Scratch<double>(2 * count);
        using var starts = new Scratch<int>(count + 1);
        var logs = memory.Span[..count];
        var weights = memory.Span[count..];

        // Blocks are counted back from the newest reading.
        for (var k = 0; k < count; k++)
        {
            var block = readings.Slice(readings.Length - ((k + 1) * Block) - 2, Block + 2);
            logs[k] = Portable.Log(Math.Max(BlockRoughness(block, roughness) / roughness, isCoarse ? SmallestCoarseFactor : SmallestFactor));
        }

        weights.Fill(1);
        var stretches = DirectSolver.FindSegments(logs, weights, Lambda, starts.Span);
        for (var k = 0; k < stretches; k++)
        {
            var (from, to) = (starts.Span[k], starts.Span[k + 1]);
            var mean = PathView.Level(logs[from..to], weights[from..to], 0) + Bias;
            var isChance = Math.Abs(mean) < Tolerance + (Significance * Scatter / Math.Sqrt(to - from));
            var first = to == count ? 0 : readings.Length - (to * Block);
            factors[first..(readings.Length - (from * Block))].Fill(isChance ? 1 : Portable.Exp(mean));
        }
    }

    // A step bends the signal twice and a spike three times, so the fifth largest bend is still the noise's.
    private static double BlockRoughness(ReadOnlySpan<double> readings, double usual)
    {
        Span<double> bends = stackalloc double[Block];
        double first = 0, second = 0, third = 0, fourth = 0, fifth = 0;
        for (var i = 0; i < Block; i++)
        {
            var bend = bends[i] = Math.Abs(readings[i + 2] - readings[i + 1] - (readings[i + 1] - readings[i]));
            fifth = Quantile.Median(fifth, bend, fourth);
            fourth = Quantile.Median(fourth, bend, third);
            third = Quantile.Median(third, bend, second);
            second = Quantile.Median(second, bend, first);
            first = double.MaxNative(first, bend);
        }

        var roughness = Variogram.ClippedDeviation(bends, 3 * Math.Max(fifth, usual));
        return roughness > 4 * usual && IsSwitching(readings, roughness) ? usual : roughness;
    }

    // A pump that starts and stops every few readings is as rough as any noise, but unlike noise it often holds still.
    private static bool IsSwitching(ReadOnlySpan<double> readings, double roughness)
    {
        var still = 0;
        for (var i = 1; i < readings.Length; i++)
        {
            still += 60 * Math.Abs(readings[i] - readings[i - 1]) < roughness ? 1 : 0;
        }

        return still >= 3;
    }
}
