namespace TvFleet.Testing.Signals;

/// <summary>A signal whose truth is known, with its samples' times in ticks.</summary>
public sealed record Scene(long[] Times, double[] Values, double[] Truth)
{
    /// <summary>One sample a second.</summary>
    public Scene(double[] values, double[] truth)
        : this([.. Enumerable.Range(0, values.Length).Select(i => i * TimeSpan.TicksPerSecond)], values, truth)
    {
    }

    /// <summary>The mean squared error of a restoration.</summary>
    public double Error(double[] restored)
    {
        var sum = 0.0;
        for (var i = 0; i < Truth.Length; i++)
        {
            sum += (Truth[i] - restored[i]) * (Truth[i] - restored[i]);
        }

        return sum / Truth.Length;
    }

    /// <summary>The same scene in other units, and with its gaps multiplied.</summary>
    public Scene Rescaled(double scale, double offset, double period) => new(
        [.. Times.Select(time => (long)(time * period))],
        [.. Values.Select(value => offset + (scale * value))],
        [.. Truth.Select(value => offset + (scale * value))]);
}
