namespace TvFleet.Testing.Signals;

/// <summary>Noise-free signals.</summary>
public static class Shapes
{
    private static readonly double[] BlockPlaces = [0.1, 0.13, 0.15, 0.23, 0.25, 0.40, 0.44, 0.65, 0.76, 0.78, 0.81];
    private static readonly double[] BlockJumps = [4, -5, 3, -4, 5, -4.2, 2.1, 4.3, -3.1, 2.1, -4.2];

    /// <summary>Calls <paramref name="sample"/> once for each index, in order.</summary>
    public static double[] Make(int count, Func<int, double> sample) => [.. Enumerable.Range(0, count).Select(sample)];

    public static double[] Plus(this double[] signal, double[] other) => Make(signal.Length, i => signal[i] + other[i]);

    /// <summary>Donoho and Johnstone's blocks, scaled to a standard deviation of 7.</summary>
    public static double[] Blocks(int count)
    {
        var blocks = Make(count, i => BlockPlaces.Zip(BlockJumps).Sum(b => (i + 1.0) / count >= b.First ? b.Second : 0));
        var mean = blocks.Average();
        var deviation = Math.Sqrt(blocks.Average(x => (x - mean) * (x - mean)));
        return Make(count, i => blocks[i] * 7 / deviation);
    }

    public static double[] Steps(Random random, int count, double smallest = 3, double largest = 9, int oneIn = 100)
    {
        var level = 0.0;
        return Make(count, _ => level += random.Next(oneIn) == 0 ? random.EitherSign(smallest, largest) : 0);
    }

    public static double[] Ramps(Random random, int count)
    {
        var (start, end, from, to) = (0, 0, 0.0, 6 * random.Normal());
        return Make(count, i =>
        {
            if (i == end)
            {
                (start, end, from, to) = (i, i + random.Next(40, 201), to, 6 * random.Normal());
            }

            return from + ((to - from) * (i - start) / (end - start));
        });
    }

    public static double[] Wave(Random random, int count, double amplitude = 5, double shortestPeriod = 200)
    {
        var (period, phase) = (random.Uniform(shortestPeriod, 2 * shortestPeriod), random.Uniform(0, Math.Tau));
        return Make(count, i => amplitude * Math.Sin(phase + (Math.Tau * i / period)));
    }

    public static double[] Walk(Random random, int count, double step)
    {
        var level = 0.0;
        return Make(count, _ => level += step * random.Normal());
    }

    /// <summary>0 and 1 in turn, for lengths drawn from the two ranges.</summary>
    public static double[] OnAndOff(Random random, int count, (int From, int To) off, (int From, int To) on)
    {
        var (isOn, end) = (true, 0);
        return Make(count, i =>
        {
            if (i == end)
            {
                isOn = !isOn;
                end += isOn ? random.Next(on.From, on.To + 1) : random.Next(off.From, off.To + 1);
            }

            return isOn ? 1 : 0;
        });
    }

    /// <summary>The signal as a first-order process follows it.</summary>
    public static double[] Lagged(double[] signal, double timeConstant)
    {
        var level = signal[0];
        return Make(signal.Length, i => level += (signal[i] - level) / timeConstant);
    }
}
