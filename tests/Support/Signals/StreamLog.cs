using TvFleet.Core;

namespace TvFleet.Testing.Signals;

/// <summary>Everything that a stream restorer told its sink.</summary>
public sealed class StreamLog : IRestorationSink
{
    public List<(long Time, double Raw, double Value)> Lives { get; } = [];

    public List<(long Time, double Raw, double Value, double Lambda)> Settled { get; } = [];

    public List<(long Time, LambdaEstimate Estimate)> Choices { get; } = [];

    public double[] LiveValues => [.. Lives.Select(live => live.Value)];

    public double[] RestoredValues => [.. Settled.Select(settled => settled.Value)];

    /// <summary>Streams a whole signal and settles it.</summary>
    public static StreamLog Of(long[] times, double[] values, StreamOptions? options = null)
    {
        var (log, restorer) = (new StreamLog(), new StreamRestorer(options ?? new()));
        for (var i = 0; i < values.Length; i++)
        {
            restorer.Add(times[i], values[i], log);
        }

        restorer.Settle(log);
        return log;
    }

    public void Live(long time, double raw, double live) => Lives.Add((time, raw, live));

    public void Restored(long time, double raw, double value, double lambda) => Settled.Add((time, raw, value, lambda));

    public void LambdaChosen(long time, in LambdaEstimate estimate) => Choices.Add((time, estimate));
}
