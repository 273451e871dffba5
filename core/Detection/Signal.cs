namespace TvFleet.Core.Detection;

/// <summary>What the rules of one sensor know of it: the newest samples of its window, and the model that its restorer keeps.</summary>
internal sealed class Signal(StreamRestorer restorer)
{
    /// <summary>A value that stands so long was true, however seldom the sensor reports.</summary>
    public static readonly TimeSpan LongestSpike = TimeSpan.FromMinutes(2);

    private const int SamplesToKnowNoise = 10;
    private const int SamplesToKnowExact = 24;

    // A σ is kept for so many samples for each one that showed noise, up to a bound.
    private const int KeptPerSample = 8;
    private const int MostKept = 4096;

    private double _sigma;
    private int _keptFor;

    // A bit for each of the latest values.
    private byte _silentAfter;

    public StreamRestorer Restorer => restorer;

    public SignalModel Model => restorer.Model;

    /// <summary>How many samples there have ever been.</summary>
    public long Count => restorer.Seen;

    public Sample Last => restorer.Count > 0 ? new(restorer.TimeAt(^1), restorer.ValueAt(^1)) : default;

    public Sample Previous => restorer.Count > 1 ? new(restorer.TimeAt(^2), restorer.ValueAt(^2)) : Last;

    /// <summary>There are too few samples to measure noise, and they are neither whole nor repeated, as states would be.</summary>
    public bool IsUnknown => Count < (Model.Sigma > 0 ? SamplesToKnowNoise : SamplesToKnowExact)
        && Model is { GivenSigma: null, DeclaredDiscrete: false }
        && !double.IsInteger(Last.Value) && restorer.Values.Count(Last.Value) < 2 && restorer.Values.Count(Previous.Value) < 2;

    /// <summary>
    /// The model's σ; 0 where values are exact. A measurement that is smooth or at rest for a while is no more certain for it, so it
    /// keeps the σ that it had. While nothing is known, the whole spread of the samples stands in.
    /// </summary>
    public double Sigma => IsUnknown ? Spread() : Model.IsDiscrete || _keptFor == 0 ? Model.Sigma : _sigma;

    /// <summary>The sensor fell silent after each of its last three values.</summary>
    public bool ReportsOnChange => (_silentAfter & 0b111) == 0b111;

    /// <summary>Called once the restorer has taken a sample.</summary>
    public void Update()
    {
        _silentAfter <<= Last.Value == Previous.Value ? 0 : 1;
        (_sigma, _keptFor) = Model.RunningSigma > 0
            ? (Model.RunningSigma, Math.Min(_keptFor + KeptPerSample, MostKept))
            : (_sigma, Model.GivenSigma is null ? Math.Max(_keptFor - 1, 0) : 0);
    }

    public void NoteSilence() => _silentAfter |= 1;

    public void Transfer(StateCodec codec)
    {
        codec.Field(ref _sigma);
        codec.Field(ref _keptFor);
        codec.Field(ref _silentAfter);
    }

    private double Spread()
    {
        var (lowest, highest) = (Last.Value, Last.Value);
        foreach (var value in restorer.Values)
        {
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        }

        return Count > 1 ? highest - lowest : double.PositiveInfinity;
    }
}
