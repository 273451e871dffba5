namespace TvFleet.Core;

/// <summary>The values of <c>auto</c> on a stream.</summary>
internal sealed class AutoEstimator : IStreamEstimator
{
    private const int Context = 192;

    private readonly PlainEstimator _live = new();

    public double Live(SampleWindow window, in StreamState state) => _live.Live(window, state);

    public void Restore(SampleWindow window, in StreamState state, Span<double> newest)
    {
        var from = Math.Max(window.Count - newest.Length - Context, 0);
        using var restored = new Scratch<double>(window.Count - from);
        AutoRestorer.Restore(window.Times[from..], window.Values[from..], state.Noise, state.UsualGap, state.Strength, restored.Span);
        restored.Span[^newest.Length..].CopyTo(newest);
    }

    public void Save(ref StateWriter writer) => _live.Save(ref writer);

    public void Load(ref StateReader reader) => _live.Load(ref reader);
}
