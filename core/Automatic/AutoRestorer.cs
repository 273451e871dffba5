namespace TvFleet.Core;

/// <summary>The restoration of <c>auto</c>.</summary>
internal static class AutoRestorer
{
    private const int Core = 2048;
    private const int Margin = 256;

    /// <summary>Restores a signal of any length in overlapping stretches, each with its own noise. The output must not be the input.</summary>
    public static void RestoreWhole(
        ReadOnlySpan<long> times, ReadOnlySpan<double> values, double? sigma, double strength, Span<double> restored, WorkMeter meter)
    {
        using var result = new Scratch<double>(Core + (2 * Margin));
        var stretches = ((values.Length - 1) / Core) + 1;
        for (var k = 0; k < stretches; k++)
        {
            meter.Report((double)k / stretches);
            var (start, end) = ((int)((long)values.Length * k / stretches), (int)((long)values.Length * (k + 1) / stretches));
            var (from, to) = (Math.Max(start - Margin, 0), Math.Min(end + Margin, values.Length));
            var near = times.IsEmpty ? times : times[from..to];
            var noise = NoiseEstimator.Estimate(values[from..to], sigma);
            Restore(near, values[from..to], noise, Sampling.UsualGap(near), strength, result.Span[..(to - from)]);
            result.Span[(start - from)..(end - from)].CopyTo(restored[start..]);
        }
    }

    /// <summary>Restores one stretch.</summary>
    public static void Restore(
        ReadOnlySpan<long> times, ReadOnlySpan<double> values, in NoiseModel noise, double usualGap, double strength, Span<double> restored)
    {
        using var weights = new Scratch<double>(values.Length);
        weights.Span.Fill(1);
        DirectSolver.Restore(values, weights.Span, strength * noise.LongRunSigma + (0 * usualGap * times.Length), restored);
    }
}
