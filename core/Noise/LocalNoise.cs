namespace TvFleet.Core;

/// <summary>Follows noise that grows, fades or comes and goes, as a factor on the model's σ.</summary>
internal static class LocalNoise
{
    /// <summary>The readings on which the factor at one place rests.</summary>
    public const int Reach = Neighbours * Block;

    private const int Block = 16;
    private const int Neighbours = 5;

    // What BlockRoughness gives for white noise whose second differences have a deviation of 1.
    private const double Calibration = 0.33;

    // A smaller difference from the model is likely to be chance.
    private const double Tolerance = 1.5;
    private const double SmallestFactor = 1e-6;

    /// <summary>Writes each reading's σ. Blocks are counted from the newest reading back.</summary>
    public static void Fill(ReadOnlySpan<double> readings, in NoiseModel model, Span<double> sigmas)
    {
        var count = (readings.Length - 3) / Block;
        if (count < Neighbours || model.Roughness == 0)
        {
            sigmas.Fill(model.Sigma);
            return;
        }

        using var memory = new Scratch<double>(count);
        var blocks = memory.Span;
        for (var k = 0; k < count; k++)
        {
            blocks[k] = BlockRoughness(readings.Slice(readings.Length - ((k + 1) * Block) - 3, Block + 3));
        }

        for (var k = 0; k < count; k++)
        {
            var near = blocks.Slice(Math.Clamp(k - (Neighbours / 2), 0, count - Neighbours), Neighbours);
            var factor = Quantile.Median(near[0], near[1], near[2], near[3], near[4]) / Calibration / model.Roughness;

            // A coarse sensor falls quiet whenever its level lies on one of its steps.
            factor = factor > Tolerance || (factor < 1 / Tolerance / Tolerance && !model.Repeats.IsCoarse) ? factor : 1;
            var end = readings.Length - (k * Block);
            sigmas[(k == count - 1 ? 0 : end - Block)..end].Fill(model.Sigma * Math.Max(factor, SmallestFactor));
        }
    }

    // The mean of how much of each bend the next one undoes. The two largest may be a step's or a spike's, and are left out.
    private static double BlockRoughness(ReadOnlySpan<double> readings)
    {
        var move = readings[2] - readings[1];
        var bend = move - (readings[1] - readings[0]);
        var (sum, largest, second) = (0.0, 0.0, 0.0);
        for (var i = 3; i < readings.Length; i++)
        {
            var nextMove = readings[i] - readings[i - 1];
            var nextBend = nextMove - move;
            var undone = Math.Abs(Quantile.Median(0, bend, -nextBend));
            sum += double.MinNative(undone, second);
            second = Quantile.Median(second, undone, largest);
            largest = double.MaxNative(largest, undone);
            (move, bend) = (nextMove, nextBend);
        }

        return sum / (Block - 2);
    }
}
