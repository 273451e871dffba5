using TvFleet.Testing.Signals;

namespace TvFleet.Testing.Alerts;

/// <summary>Gaussian noise of σ = 1, as a sensor would report it on top of a level.</summary>
/// <param name="Correlation">Between neighbouring draws.</param>
/// <param name="Resolution">Readings are rounded to multiples of this, in σ.</param>
/// <param name="Repeats">How often each reading is sent, as analysers do.</param>
public sealed record TrialNoise(string Name, double Correlation = 0, double Resolution = 0, int Repeats = 1)
{
    public static TrialNoise White { get; } = new("white");

    public static TrialNoise Quantised { get; } = new("quantised to 2σ", Resolution: 2);

    public static TrialNoise Correlated { get; } = new("correlated, φ = 0.7", Correlation: 0.7);

    public static TrialNoise Held { get; } = new("each reading sent 3 times", Repeats: 3);

    /// <summary>A new sensor: give it the true level, and it gives a reading.</summary>
    public Func<double, double> Sensor(Random random)
    {
        var (noise, reading, count, grid) = (random.Normal(), 0.0, 0, random.NextDouble());
        return level =>
        {
            if (count++ % Repeats == 0)
            {
                noise = Correlation * noise + Math.Sqrt(1 - Correlation * Correlation) * random.Normal();
                reading = Resolution > 0 ? (Math.Round((level + noise) / Resolution - grid) + grid) * Resolution : level + noise;
            }

            return reading;
        };
    }
}
