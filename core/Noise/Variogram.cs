namespace TvFleet.Core;

/// <summary>
/// Separates noise from wander by how second differences grow with their lag: white noise stays level, correlated noise grows and
/// levels off, and a wandering signal keeps growing.
/// </summary>
internal static class Variogram
{
    private const int MostLags = 6;
    private const int CorrelationSteps = 17;
    private const double CorrelationStep = 0.05;

    // How much better correlated noise must fit before slow movement is smoothed away as noise.
    private const double Evidence = 10;

    // Fewer readings than this cannot tell the two apart, and correlated noise is the commoner.
    private const double Undecided = 256;

    // White noise's growth from lag 1 to 2 scatters by about 1.9/√n, and a step or two add to it.
    private const double Significance = 7;
    private const double FastestGrowth = 2.3;

    /// <summary>The root mean square of the sizes up to a limit, made up for what a limit of 3σ cuts from normal noise.</summary>
    public static double ClippedDeviation(ReadOnlySpan<double> sizes, double limit)
    {
        var (sum, count) = (0.0, 0);
        foreach (var size in sizes)
        {
            if (size <= limit)
            {
                sum += size * size;
                count++;
            }
        }

        return 1.014 * Math.Sqrt(sum / Math.Max(count, 1));
    }

    public static (double Sigma, double Correlation) Fit(ReadOnlySpan<double> readings, double roughness)
    {
        var white = roughness / Math.Sqrt(6);
        if (readings.Length < 24)
        {
            return (white, 0);
        }

        var first = MeanSquare(readings, 1);
        Span<double> growth = stackalloc double[MostLags];
        (growth[0], growth[1]) = (1, MeanSquare(readings, 2) / first);
        if (!(growth[1] > 1.05 + (Significance / Math.Sqrt(readings.Length))))
        {
            return (white, 0);
        }

        var lags = 2;
        for (; lags < MostLags && 6 << lags <= readings.Length; lags++)
        {
            growth[lags] = Math.Max(MeanSquare(readings, 1 << lags) / first, 1e-3);

            // Growth faster than wander's is the signal's own curvature.
            if (growth[lags] > FastestGrowth * growth[lags - 1])
            {
                break;
            }
        }

        if (lags < 3)
        {
            return (white, 0);
        }

        var best = (Fit: Misfit(growth[..lags], 0, readings.Length), Correlation: 0.0);
        best.Fit.Misfit -= Evidence * Math.Min(1, (readings.Length - Undecided) / 256.0);
        for (var step = 1; step <= CorrelationSteps; step++)
        {
            var fit = Misfit(growth[..lags], step * CorrelationStep, readings.Length);
            best = fit.Misfit < best.Fit.Misfit ? (fit, step * CorrelationStep) : best;
        }

        return (Math.Max(roughness * Math.Sqrt(best.Fit.Variance), white / 2), best.Correlation);
    }

    private static double MeanSquare(ReadOnlySpan<double> readings, int lag)
    {
        var sum = 0.0;
        for (var i = 2 * lag; i < readings.Length; i++)
        {
            var bend = readings[i] - (2 * readings[i - lag]) + readings[i - (2 * lag)];
            sum += bend * bend;
        }

        return sum / (readings.Length - (2 * lag));
    }

    // Least squares of growth = variance · noise(lag) + wander · lag, in relative errors, with neither part negative.
    private static (double Misfit, double Variance) Misfit(ReadOnlySpan<double> growth, double correlation, int count)
    {
        double nn = 0, nw = 0, ww = 0, n1 = 0, w1 = 0, total = 0;
        for (var k = 0; k < growth.Length; k++, correlation *= correlation)
        {
            var trust = count / (2.0 * (1 << k));
            var noise = (6 - (8 * correlation) + (2 * correlation * correlation)) / growth[k];
            var wander = (1 << k) / growth[k];
            (nn, nw, ww) = (nn + (trust * noise * noise), nw + (trust * noise * wander), ww + (trust * wander * wander));
            (n1, w1, total) = (n1 + (trust * noise), w1 + (trust * wander), total + trust);
        }

        var determinant = (nn * ww) - (nw * nw);
        var variance = determinant > 0 ? Math.Clamp(((n1 * ww) - (w1 * nw)) / determinant, 0, n1 / nn) : 0;
        var drift = (w1 - (variance * nw)) / ww;
        drift = Math.Max(drift, 0);
        var misfit = total - (2 * ((variance * n1) + (drift * w1)))
            + (variance * variance * nn) + (2 * variance * drift * nw) + (drift * drift * ww);
        return (misfit, variance);
    }
}
