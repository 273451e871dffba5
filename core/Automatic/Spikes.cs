using System.Runtime.CompilerServices;

namespace TvFleet.Core;

/// <summary>Finds readings that leap away and straight back.</summary>
internal static class Spikes
{
    // A sensor with this share of spikes is given less benefit of the doubt.
    private const double Frequent = 0.003;

    // Distances from the median of five, in σ.
    private const double RareSpike = 5;
    private const double FrequentSpike = 3.6;
    private const double FrequentPair = 10;

    // The same, in the usual move nearby.
    private const double RareMoves = 3;
    private const double FrequentMoves = 1.8;

    /// <summary>Reading <paramref name="i"/>, or if it is a spike the median of the five around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clean(ReadOnlySpan<double> readings, int i, double sigma, double spikeRate)
    {
        if (readings.Length < 5)
        {
            return readings[i];
        }

        var near = readings.Slice(Math.Clamp(i - 2, 0, readings.Length - 5), 5);
        var median = Quantile.Median(near[0], near[1], near[2], near[3], near[4]);
        var (distance, areFrequent) = (Math.Abs(readings[i] - median), spikeRate >= Frequent);
        var isFar = distance > (areFrequent ? FrequentSpike : RareSpike) * sigma;
        return isFar && IsSpike(readings, i, distance, sigma, areFrequent) ? median : readings[i];
    }

    private static bool IsSpike(ReadOnlySpan<double> readings, int i, double distance, double sigma, bool areFrequent)
    {
        // The tip of a quick, real movement is far from the median too, but then all moves around it are large.
        if (distance < (areFrequent ? FrequentMoves : RareMoves) * UsualMove(readings, i) || Recurs(readings, i, distance / 5))
        {
            return false;
        }

        // Two readings that agree are an event, and a reading at an end may be the start of one.
        var (before, after) = (readings[i > 0 ? i - 1 : 1], readings[i + 1 < readings.Length ? i + 1 : i - 1]);
        var isAlone = Math.Abs(readings[i] - Quantile.Median(before, readings[i], after)) > distance / 2;
        return areFrequent ? isAlone || distance > FrequentPair * sigma : isAlone && i > 0 && i + 1 < readings.Length;
    }

    // A value that also comes shortly before and shortly after is a state that the signal cycles through.
    private static bool Recurs(ReadOnlySpan<double> readings, int i, double tolerance)
    {
        var (before, after) = (false, false);
        for (var k = 2; k <= 10; k++)
        {
            before |= i >= k && Math.Abs(readings[i - k] - readings[i]) < tolerance;
            after |= i + k < readings.Length && Math.Abs(readings[i + k] - readings[i]) < tolerance;
        }

        return before && after;
    }

    private static double UsualMove(ReadOnlySpan<double> readings, int i)
    {
        var from = Math.Max(i - 5, 0);
        Span<double> moves = stackalloc double[Math.Min(i + 5, readings.Length - 1) - from];
        for (var k = 0; k < moves.Length; k++)
        {
            moves[k] = Math.Abs(readings[from + k + 1] - readings[from + k]);
        }

        return Quantile.Median(moves);
    }
}
