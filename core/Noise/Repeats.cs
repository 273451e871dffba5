using System.Runtime.InteropServices;

namespace TvFleet.Core;

/// <summary>
/// Why a sensor repeats values: it sends each reading several times, its steps are coarse, or it is at rest.
/// Only the coarse sensor's repeats are news, so everything else works on readings and not on samples.
/// </summary>
/// <param name="Hold">How many times each reading is sent.</param>
/// <param name="RestLength">So many equal samples in a row cannot be chance: the sensor is at rest, and exact.</param>
/// <param name="StopValue">What the sensor reads when its machine stops, or NaN. Any repeat of it is a rest.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Repeats(int Hold, int RestLength, double StopValue)
{
    public const int CoarseRestLength = 48;

    // Beyond this, a held noisy reading cannot be told from a noise-free schedule of set points.
    private const int LongestHold = 8;

    public bool IsCoarse => RestLength >= CoarseRestLength * Hold;

    public static Repeats Of(ReadOnlySpan<double> values)
    {
        Span<int> runsOfLength = stackalloc int[LongestHold + 3];
        var (runs, baseline) = (0, Baseline.Of(values));
        var stopValue = baseline.IsStop ? baseline.Value : double.NaN;
        for (int start = 0, end; start < values.Length; start = end)
        {
            end = RunEnd(values, start);
            if (values[start] != stopValue)
            {
                runsOfLength[Math.Min(end - start, runsOfLength.Length - 1)]++;
                runs++;
            }
        }

        var (hold, shorter) = (1, 0);
        while (hold <= LongestHold && 4 * (shorter + runsOfLength[hold]) <= runs)
        {
            shorter += runsOfLength[hold++];
        }

        var isHeld = hold is > 1 and <= LongestHold && 5 * (runsOfLength[hold] + runsOfLength[hold + 1]) > 3 * runs
            && !baseline.IsHome && HasVariety(values);
        var single = isHeld ? shorter + runsOfLength[hold] + runsOfLength[hold + 1] : runsOfLength[1];
        var repeated = (double)(runs - single) / Math.Max(runs, 1);
        hold = isHeld ? hold : 1;
        var restLength = hold * (repeated > 0.1 ? CoarseRestLength : 4 + (int)(200 * repeated));
        return new(hold, restLength, stopValue);
    }

    /// <summary>Whether so many samples of this value in a row are a rest.</summary>
    public bool IsRest(double value, int length) => length >= RestLength || (value == StopValue && length > Hold);

    public static int RunEnd(ReadOnlySpan<double> values, int start)
    {
        var end = start + 1;
        while (end < values.Length && values[end] == values[start])
        {
            end++;
        }

        return end;
    }

    /// <summary>Writes the first sample and the value of each reading, and returns their number. Rests are left out.</summary>
    public int FindReadings(ReadOnlySpan<double> values, Span<int> starts, Span<double> readings)
    {
        var count = 0;
        for (int start = 0, end; start < values.Length; start = end)
        {
            end = RunEnd(values, start);
            if (IsRest(values[start], end - start))
            {
                continue;
            }

            for (var next = start; next == start || next + (Hold / 2) < end; next += Hold)
            {
                (starts[count], readings[count]) = (next, values[start]);
                count++;
            }
        }

        return count;
    }

    // Noise takes many values; a square wave or a cycle of states does not.
    private static bool HasVariety(ReadOnlySpan<double> values)
    {
        Span<double> seen = stackalloc double[6];
        var count = 0;
        for (var i = 0; i < values.Length && count < seen.Length; i++)
        {
            if (!seen[..count].Contains(values[i]))
            {
                seen[count++] = values[i];
            }
        }

        return count == seen.Length;
    }
}
