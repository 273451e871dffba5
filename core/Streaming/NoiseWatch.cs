namespace TvFleet.Core;

/// <summary>Keeps a stream's noise and usual gap up to date, at a cost per sample that does not depend on the window.</summary>
internal static class NoiseWatch
{
    private const int Glance = 16;
    private const int LongestWait = 128;

    public static void Update(ref StreamState state, SampleWindow window, double? sigma)
    {
        var survey = state.Seen >= state.NextSurvey;
        if (survey)
        {
            var from = Math.Max(window.Count - NoiseEstimator.Span, 0);
            state.Noise = NoiseEstimator.Estimate(window.Values[from..], sigma);
            state.UsualGap = Sampling.UsualGap(window.Times[from..]);

            // A young estimate changes fast, and a quiet sensor may wake at any time.
            state.NextSurvey = state.Seen + Math.Clamp(window.Count / 8, 1, state.Noise.Sigma == 0 ? Glance : LongestWait);
        }

        if (survey || state.Seen % Glance == 0)
        {
            state.RecentSigma = state.Noise.Sigma == 0 ? 0 : RecentSigma(window.Values, state.Noise);
        }
    }

    private static double RecentSigma(ReadOnlySpan<double> values, in NoiseModel noise)
    {
        values = values[Math.Max(values.Length - (LocalNoise.Reach * noise.Repeats.Hold), 0)..];
        Span<int> starts = stackalloc int[values.Length];
        Span<double> readings = stackalloc double[values.Length];
        Span<double> factors = stackalloc double[noise.Repeats.FindReadings(values, starts, readings)];
        LocalNoise.FindFactors(readings[..factors.Length], noise.Roughness, noise.Repeats.IsCoarse, factors);
        return factors.IsEmpty ? noise.Sigma : noise.Sigma * factors[^1];
    }
}
