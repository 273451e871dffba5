namespace TvFleet.Testing.Alerts;

/// <summary>Takes a reading, in σ over the limit, and says whether the alarm is then raised.</summary>
public delegate bool Alarm(double reading);

/// <summary>The trials by which a high alarm is judged. Each uses many new sensors, so that their first samples count too.</summary>
public sealed class AlarmTrials(Func<Random, Alarm> newAlarm, TrialNoise noise, int seed)
{
    /// <summary>Raises in 100,000 samples at a steady level, with a spike of 30σ in every <paramref name="spikeEvery"/>.</summary>
    public double Raises(double level, int samples, int spikeEvery = int.MaxValue)
    {
        const int Length = 10_000;
        var random = new Random(seed);
        var raises = Enumerable.Range(0, samples / Length)
            .Sum(_ => Count(Run(random, Length, _ => level, i => i % spikeEvery == spikeEvery - 1 ? 30 : 0)));
        return raises * 100_000.0 / samples;
    }

    /// <summary>The mean number of samples that pass between the first one after a step from −size to +size, and the raise.</summary>
    public double Delay(double size, int steps)
    {
        const int Low = 200, High = 100, StepsPerSensor = 10;
        var random = new Random(seed);
        return Enumerable.Range(0, steps / StepsPerSensor)
            .SelectMany(_ => Run(random, StepsPerSensor * (Low + High), i => i % (Low + High) < Low ? -size : size).Chunk(Low + High))
            .Average(states => states.Skip(Low).TakeWhile(raised => !raised).Count());
    }

    /// <summary>The mean number of raises as the level drifts from −3σ to +3σ and back over 1,200 samples.</summary>
    public double RaisesPerExcursion(int excursions)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, excursions).Average(_ => Count(Run(random, 1400, i => Math.Max(-3, 3 - Math.Abs(i - 800) / 100.0))));
    }

    private static int Count(bool[] states) => states.Where((raised, i) => raised && (i == 0 || !states[i - 1])).Count();

    private bool[] Run(Random random, int length, Func<int, double> level, Func<int, double>? spike = null)
    {
        var (alarm, sensor) = (newAlarm(random), noise.Sensor(random));
        return [.. Enumerable.Range(0, length).Select(i => alarm(sensor(level(i)) + (spike?.Invoke(i) ?? 0)))];
    }
}
