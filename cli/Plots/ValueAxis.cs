using System.Globalization;

namespace TvFleet.Cli.Plots;

/// <summary>A linear scale with round ticks.</summary>
internal readonly record struct ValueAxis(double Low, double High)
{
    /// <summary>Takes in all the values, with a margin. A constant gets some room too.</summary>
    public static ValueAxis Around(IReadOnlyCollection<double> values)
    {
        var (low, high) = (values.Min(), values.Max());
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var margin = high - low > Math.Max(1e-13 * size, 1e-290) ? (high - low) * 0.06 : size < 1e-290 ? 1 : size / 10;
        return new ValueAxis(low - margin, high + margin);
    }

    /// <summary>The least of 1, 2 or 5 times a power of ten that is not under <paramref name="rough"/>.</summary>
    public static double RoundStep(double rough)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    }

    /// <summary>From 0 at the low end to 1 at the high end.</summary>
    public double Share(double value) => (value - Low) / (High - Low);

    public IEnumerable<(double Value, string Label)> Ticks(int most)
    {
        var step = RoundStep((High - Low) / most);
        var exponent = (int)Math.Floor(Math.Log10(step) + 1e-9);
        var size = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(Low), Math.Abs(High))));
        var format = size is > -5 and < 6 || (size - exponent > 3 && size is > 0 and < 12)
            ? $"F{Math.Max(0, -exponent)}"
            : $"0.{new string('#', Math.Max(0, size - exponent))}e0";
        for (var count = (long)Math.Ceiling(Low / step); count * step <= High; count++)
        {
            yield return (count * step, count == 0 ? "0" : (count * step).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−'));
        }
    }
}
