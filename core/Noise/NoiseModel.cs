using System.Runtime.InteropServices;

namespace TvFleet.Core;

/// <summary>What a sensor's noise is like. The default is a noise-free sensor.</summary>
/// <param name="Sigma">The standard deviation of one reading.</param>
/// <param name="Correlation">Between the noise of one reading and that of the next.</param>
/// <param name="Roughness">The standard deviation of the readings' second differences, with which a stretch can be compared.</param>
/// <param name="SpikeRate">The share of readings that are lone spikes.</param>
/// <param name="Repeats">What equal neighbours mean.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NoiseModel(double Sigma, double Correlation, double Roughness, double SpikeRate, Repeats Repeats)
{
    /// <summary>The σ of white noise that would disturb a long average of samples as much.</summary>
    public double LongRunSigma => Sigma * Math.Sqrt(Math.Max(Repeats.Hold, 1) * (1 + Correlation) / (1 - Correlation));
}
