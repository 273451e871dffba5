using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TvFleet.Core;

/// <summary>The values of <c>auto</c> on a stream. Both rest on the newest readings alone, so a long window costs them nothing.</summary>
internal sealed class AutoEstimator(SignalModel model, bool waits) : IStreamEstimator
{
    // The readings before the waiting ones that a restoration looks at.
    private const int Context = 80;

    // The most readings from which the live filter starts again when the noise has changed.
    private const int Replay = 16;

    // Up to so many samples the filter is run afresh each time, so that a sensor that says little keeps little.
    private const int FewSamples = 12;

    // The model remembers one change of the noise. A longer wait may span more, and is treated as a recording.
    private const int LongWait = 128;

    [ThreadStatic]
    private static SignalModel? _spareModel;

    private StrongBox<LiveFilter>? _live;
    private long _lastReading;
    private Risks _past;

    public double Live(SampleWindow window, in StreamState state)
    {
        if (model.RunningSigma == 0 || model.HasJustChanged)
        {
            _live?.Value.Clear();
        }

        if (model.Sigma == 0)
        {
            return window.ValueAt(^1);
        }

        if (_live is null && window.Count <= FewSamples)
        {
            return RunAfresh(window);
        }

        ref var filter = ref (_live ??= new()).Value;
        return filter.IsEmpty ? Start(ref filter, window) : model.IsNewReading ? Add(ref filter, window, window.Count - 1) : state.Live;
    }

    public void Restore(SampleWindow window, in StreamState state, Span<double> newest, int finished)
    {
        var from = (int)Math.Max(window.Count - newest.Length - ((long)Context * model.Hold), 0);
        var times = window.Times[from..];
        var values = window.Values[from..];
        if (!waits)
        {
            newest[0] = state.Live;
        }
        else if (newest.Length > LongWait && !model.DeclaredDiscrete)
        {
            RestoreAsRecording(times, values, state.Strength, newest);
        }
        else if (model.RunningSigma == 0)
        {
            values[^newest.Length..].CopyTo(newest);
        }
        else
        {
            using var sigmas = new Scratch<double>(values.Length);
            var steady = (int)Math.Min((long)model.SteadyReadings * model.Hold, values.Length);
            sigmas.Span[..^steady].Fill(model.EarlierSigma);
            sigmas.Span[^steady..].Fill(model.RunningSigma);
            var stretch = new Stretch(times, values, sigmas.Span, model.Cadence, model.UsualGap);
            AutoRestorer.Restore(stretch, state.Strength, ref _past, finished, newest);
        }
    }

    public void Transfer(StateCodec codec)
    {
        if (codec.Value(_live is not null))
        {
            codec.Field(ref _lastReading);
            (_live ??= new()).Value.Transfer(codec);
        }

        codec.Fields(MemoryMarshal.AsBytes(new Span<Risks>(ref _past))[..Risks.Size]);
    }

    private void RestoreAsRecording(ReadOnlySpan<long> times, ReadOnlySpan<double> values, double strength, Span<double> newest)
    {
        var spare = _spareModel ??= new();
        spare.GivenSigma = model.GivenSigma;
        spare.Clear();
        using var signal = new WholeSignal(times, values, spare);
        using var restored = new Scratch<double>(values.Length);
        signal.Restore(strength, restored.Span, default);
        restored.Span[^newest.Length..].CopyTo(newest);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double RunAfresh(SampleWindow window)
    {
        var filter = default(LiveFilter);
        return Start(ref filter, window);
    }

    private double Start(ref LiveFilter filter, SampleWindow window)
    {
        var (earlier, live) = (Math.Min(Math.Min(model.SteadyReadings, Replay) - 1, (window.Count - 1) / model.Hold), 0.0);
        for (var i = window.Count - 1 - (earlier * model.Hold); i < window.Count; i += model.Hold)
        {
            live = Add(ref filter, window, i);
        }

        return live;
    }

    private double Add(ref LiveFilter filter, SampleWindow window, int i)
    {
        var usual = model.UsualGap * model.Hold;
        var gap = filter.IsEmpty ? 1 : Sampling.Seconds(_lastReading, window.TimeAt(i)) / usual;
        _lastReading = window.TimeAt(i);
        return filter.Add(gap, window.ValueAt(i), model.Sigma, model.LongestSpike / usual);
    }
}
