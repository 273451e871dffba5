using System.Globalization;
using TvFleet.Testing.Alerts;

namespace TvFleet.Benchmarks.Alerts;

/// <summary><c>alerts [SEED]</c>: an above rule with no settings, beside the usual ways to calm an alarm, which are told σ.</summary>
internal static class AlertBenchmark
{
    private const int Samples = 500_000;
    private const int Steps = 500;

    private static readonly (string Name, Func<Random, Alarm> Create)[] Alarms =
    [
        ("raw limit", _ => reading => reading > 0),
        ("deadband of 1σ, 5 in a row", _ => DeadbandWithDelay(1, 5)),
        ("mean of 20", _ => MovingAverage(20)),
        ("exponential average, α = 0.1", _ => ExponentialAverage(0.1)),
        ("**TvFleet**", MonitorRun.AboveAlarm),
    ];

    public static Task<int> RunAsync(string[] args)
    {
        var seed = args is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : Random.Shared.Next();
        Console.WriteLine($"Seed {seed}. Raises are per 100,000 samples, delays in samples.\n");
        Console.WriteLine("| Noise | Alarm | Raises at −0.5σ | At the limit | With spikes | Per excursion | Delay ±1σ | Delay ±5σ |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        foreach (var noise in new[] { TrialNoise.White, TrialNoise.Quantised, TrialNoise.Correlated, TrialNoise.Held })
        {
            foreach (var (index, (name, create)) in Alarms.Index())
            {
                var trials = new AlarmTrials(create, noise, seed);
                string[] cells =
                [
                    index == 0 ? noise.Name : "",
                    name,
                    Show(trials.Raises(-0.5, Samples)),
                    Show(trials.Raises(0, Samples / 5)),
                    Show(trials.Raises(-2, Samples / 5, spikeEvery: 100)),
                    Show(trials.RaisesPerExcursion(100), "0.00"),
                    Show(trials.Delay(1, Steps), "0.0"),
                    Show(trials.Delay(5, Steps), "0.0"),
                ];
                Console.WriteLine($"| {string.Join(" | ", cells)} |");
            }
        }

        return Task.FromResult(0);
    }

    private static string Show(double number, string? format = null) =>
        number.ToString(format ?? (number < 10 ? "0.#" : "#,0"), CultureInfo.InvariantCulture);

    private static Alarm DeadbandWithDelay(double deadband, int delay)
    {
        var (run, raised) = (0, false);
        return reading =>
        {
            run = reading > 0 ? run + 1 : 0;
            return raised = raised ? reading > -deadband : run >= delay;
        };
    }

    private static Alarm MovingAverage(int length)
    {
        var (latest, count) = (new double[length], 0);
        return reading =>
        {
            latest[count++ % length] = reading;
            return count >= length && latest.Sum() > 0;
        };
    }

    private static Alarm ExponentialAverage(double alpha)
    {
        double? average = null;
        return reading => (average = alpha * reading + (1 - alpha) * (average ?? reading)) > 0;
    }
}
