using System.Globalization;
using System.Runtime.CompilerServices;

namespace TvFleet.Core;

/// <summary>The checks at the public entry points.</summary>
internal static class Require
{
    /// <summary>Up to here, squares and their sums stay finite.</summary>
    public const double LargestValue = 1e100;

    public static bool IsValue(double value) => Math.Abs(value) <= LargestValue;

    public static void Signal(ReadOnlySpan<long> times, ReadOnlySpan<double> values)
    {
        if (!times.IsEmpty && times.Length != values.Length)
        {
            throw new ArgumentException(
                $"There are {times.Length} times for {values.Length} values. Give one each, or none.", nameof(times));
        }

        for (var i = 0; i < values.Length; i++)
        {
            if (!IsValue(values[i]))
            {
                throw new ArgumentException(
                    string.Create(CultureInfo.InvariantCulture, $"Value {i} is {values[i]}. Give only numbers within ±1e100."),
                    nameof(values));
            }
        }

        for (var i = 1; i < times.Length; i++)
        {
            if (times[i] <= times[i - 1])
            {
                throw new ArgumentException($"Time {i} is not after time {i - 1}. Times must increase strictly.", nameof(times));
            }
        }
    }

    public static void Room(Span<double> restored, int count)
    {
        if (restored.Length != count)
        {
            throw new ArgumentException($"The output has {restored.Length} places for {count} samples. Give one each.", nameof(restored));
        }
    }

    public static void Lambda(double lambda) => Range(LambdaChoice.IsLambda(lambda), lambda, "a finite number, 0 or more");

    public static void Sigma(double? sigma) => Range(sigma is null or (>= 0 and <= LargestValue), sigma, "from 0 to 1e100", "Sigma");

    public static void Log10Q(double? log10Q) => Range(log10Q is null or (> 0 and <= 10), log10Q, "above 0 and at most 10", "Log10Q");

    public static void Range<T>(bool holds, T value, string range, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, value, $"{name} must be {range}.");
        }
    }
}
