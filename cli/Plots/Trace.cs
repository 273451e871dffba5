namespace TvFleet.Cli.Plots;

/// <param name="AfterGap">Whether the line breaks before this point.</param>
internal readonly record struct TracePoint(long Time, double Value, bool AfterGap);

/// <summary>A signal cut down to the first, lowest, highest and last sample of each pixel, which draws the same picture.</summary>
internal sealed record Trace(IReadOnlyList<TracePoint> Points)
{
    private const int Pixels = 1000;

    /// <summary>A pause of this many usual steps is an outage, across which no line is drawn.</summary>
    private const int StepsInAGap = 12;

    public static Trace Of(ReadOnlySpan<long> times, ReadOnlySpan<double> values)
    {
        var pixel = ((times[^1] - times[0]) / Pixels) + 1;
        var gap = Math.Max((double)StepsInAGap * UsualStep(times), 3.0 * pixel);
        List<TracePoint> points = [];
        for (int first = 0, next; first < times.Length; first = next)
        {
            var (lowest, highest) = (first, first);
            for (next = first + 1; next < times.Length && times[next] - times[first] < pixel; next++)
            {
                lowest = values[next] < values[lowest] ? next : lowest;
                highest = values[next] > values[highest] ? next : highest;
            }

            var drawn = first - 1;
            foreach (var index in (ReadOnlySpan<int>)[first, Math.Min(lowest, highest), Math.Max(lowest, highest), next - 1])
            {
                if (index > drawn)
                {
                    points.Add(new TracePoint(times[index], values[index], index == 0 || times[index] - times[index - 1] > gap));
                    drawn = index;
                }
            }
        }

        return new Trace(points);
    }

    /// <summary>The upper quartile of some of the steps, since readings that shared a time are only a tick apart.</summary>
    private static long UsualStep(ReadOnlySpan<long> times)
    {
        List<long> steps = [];
        for (var i = 1; i < times.Length; i += 1 + (times.Length / Pixels))
        {
            steps.Add(times[i] - times[i - 1]);
        }

        return steps.Where(step => step > 1).Order().ToList() is [_, ..] sorted ? sorted[sorted.Count * 3 / 4] : 1;
    }
}
