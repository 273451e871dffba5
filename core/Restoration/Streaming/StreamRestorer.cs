namespace TvFleet.Core;

/// <summary>
/// Restores one sensor's samples as they arrive, over a sliding window. Results depend on the samples alone, bit for bit: not on
/// reads, nor on saving and loading. Not thread-safe. Once the window is full it allocates nothing.
/// </summary>
public sealed partial class StreamRestorer
{
    private const int GapsSurveyed = 1024;

    private readonly SampleWindow _window = new();
    private readonly OnlinePath _path = new();
    private IStreamEstimator _estimator;
    private StreamState _state;

    /// <summary>Starts a stream with no samples.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is out of its range.</exception>
    public StreamRestorer(StreamOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Options = options.Checked();
        _estimator = EstimatorFor(options);
        (Model.GivenSigma, _state.Lambda) = (options.Sigma, options.Lambda.Value);
    }

    /// <summary>The settings in force.</summary>
    public StreamOptions Options { get; private set; }

    /// <summary>The number of samples in the window.</summary>
    public int Count => _window.Count;

    /// <summary>How many of the newest samples still wait for their restored value.</summary>
    public int Unsettled { get; private set; }

    /// <summary>The window's times, oldest first. Valid until the next change.</summary>
    public ReadOnlySpan<long> Times => _window.Times;

    /// <summary>The window's raw values, oldest first. Valid until the next change.</summary>
    public ReadOnlySpan<double> Values => _window.Values;

    /// <summary>The newest sample's live value; 0 before the first.</summary>
    public double Live => _state.Live;

    /// <summary>The λ in use, in the signal's unit times seconds.</summary>
    public double Lambda => _state.Lambda;

    /// <summary>The standard deviation of the recent noise: 0 for a signal that is discrete, noise-free or at rest.</summary>
    public double Noise => Model.Sigma;

    /// <summary>
    /// The σ of white noise that would disturb a long average as much. Repeated readings put it above <see cref="Noise"/>.
    /// </summary>
    public double LongRunNoise => Model.Sigma == 0 ? 0 : Model.LongRunSigma;

    /// <summary>The median time between samples, in seconds; 1 before the second sample.</summary>
    public double UsualGap => Model.UsualGap;

    /// <summary>
    /// Set it where the source says that the signal is a bit, a mode or a code. <c>auto</c> then leaves it untouched and rules act
    /// on its first reading, whatever <see cref="StreamOptions.Sigma"/> says. Otherwise the samples decide. It is saved.
    /// </summary>
    public bool DeclaredDiscrete
    {
        get => Model.DeclaredDiscrete;
        set
        {
            Model.DeclaredDiscrete = value;
            Model.Refresh();
        }
    }

    /// <summary>What is known of the signal, the newest sample included.</summary>
    internal SignalModel Model { get; } = new();

    /// <summary>How many samples have ever been added.</summary>
    internal long Seen => _state.Seen;

    /// <summary>
    /// False in one that keeps only the window and the model, which is all that rules decide on, at far less cost. It emits
    /// nothing, its live value is the raw one, and it cannot be saved.
    /// </summary>
    internal bool Restores { get; private init; } = true;

    /// <summary>Takes one sample, and tells <paramref name="sink"/> what follows from it.</summary>
    /// <param name="time">In ticks of 100 ns from any origin, after the time before.</param>
    /// <param name="value">Within ±1e100.</param>
    /// <param name="sink">Must not change this restorer.</param>
    /// <exception cref="ArgumentOutOfRangeException">The time or the value is refused. Nothing has changed.</exception>
    public void Add(long time, double value, IRestorationSink sink)
    {
        ArgumentNullException.ThrowIfNull(sink);
        Require.Range(Require.IsValue(value), value, "a number within ±1e100");
        Require.Range(Count == 0 || time > TimeAt(^1), time, "after that of the sample before");
        if (Count == Options.Window)
        {
            DropOldest(Options.Hop);
        }

        _window.Add(time, value);
        _state.Seen++;
        Unsettled++;
        if (_state.Seen >= _state.NextGapSurvey)
        {
            SurveyGaps();
        }

        Model.Add(Count == 1 ? 0 : Sampling.Seconds(TimeAt(^2), time), value);
        if (!Restores)
        {
            (_state.Live, Unsettled) = (value, 0);
            return;
        }

        // A new sensor does not wait a whole refresh for its first λ.
        if (_state.Seen % Options.Refresh == 0 || (_state.Seen < Options.Refresh && _state.Seen >= 4 && long.IsPow2(_state.Seen)))
        {
            sink.LambdaChosen(time, LambdaRefresh.Choose(ref _state, Options, Model, _window, _path));
        }

        _state.Live = _estimator.Live(_window, _state);
        sink.Live(time, value, Live);
        if (_state.Seen % Options.Stride == 0)
        {
            Emit(keep: Options.LongestWait - Options.Stride + 1, sink);
        }
    }

    /// <summary>Gives every waiting sample its restored value now: on silence, or at the end of a file. No later value changes.</summary>
    public void Settle(IRestorationSink sink)
    {
        ArgumentNullException.ThrowIfNull(sink);
        if (Unsettled > 0)
        {
            Emit(keep: 0, sink);
        }
    }

    /// <summary>Changes the settings and keeps the window as far as it fits. Unless nothing changes, it settles first.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is out of its range. Nothing has changed.</exception>
    public void Reconfigure(StreamOptions options, IRestorationSink sink)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (options.Checked() == Options)
        {
            return;
        }

        Settle(sink);
        Options = options;
        if (Count > options.Window)
        {
            DropOldest(Count - options.Window);
        }

        _estimator = EstimatorFor(options);
        (Model.GivenSigma, _state.Strength, _state.Lambda) = (options.Sigma, 0, options.Lambda.Value);
        Model.Refresh();
        if (Count > 0)
        {
            SurveyGaps();
            LambdaRefresh.Choose(ref _state, options, Model, _window, _path);
        }
    }

    /// <summary>Writes the paper's restoration of the window at any λ into a span of <see cref="Count"/> values.</summary>
    public void Preview(double lambda, Span<double> restored)
    {
        Require.Lambda(lambda);
        Require.Room(restored, Count);
        using var weights = _window.Weigh();
        new PathView(Values, weights.Span, CurrentPath(weights.Span).Lambdas).Restore(lambda, restored);
    }

    /// <summary>The window's g(λ), as steps by ascending λ. The first begins at 0; an empty window has none.</summary>
    public ExtremaStep[] ExtremaSteps()
    {
        using var weights = _window.Weigh();
        using var steps = new Scratch<ExtremaStep>(Count);
        return Count == 0 ? [] : CurrentPath(weights.Span).Steps(steps.Span).ToArray();
    }

    /// <summary>Unlike <see cref="Times"/>, this reads the newest two samples of a packed window without unpacking it.</summary>
    internal long TimeAt(Index index) => _window.TimeAt(index);

    /// <summary>As <see cref="TimeAt"/>, for a raw value.</summary>
    internal double ValueAt(Index index) => _window.ValueAt(index);

    /// <inheritdoc cref="SampleWindow.Pack"/>
    internal void PackWindow() => _window.Pack();

    private IStreamEstimator EstimatorFor(StreamOptions options) =>
        options.Lambda.Method == LambdaMethod.Auto ? new AutoEstimator(Model, waits: options.Lag > 0) : new PlainEstimator();

    // A read brings a copy up to date: updating the path itself at another moment would change its rounding.
    private OnlinePath CurrentPath(ReadOnlySpan<double> weights)
    {
        var path = _path.Count == Count ? _path : _path.Clone();
        path.Extend(Values, weights);
        return path;
    }

    private void SurveyGaps()
    {
        Model.UsualGap = Sampling.UsualGap(Times[Math.Max(Count - GapsSurveyed, 0)..]);
        _state.NextGapSurvey = _state.Seen + Math.Clamp(Count / 8, 1, GapsSurveyed / 8);
    }

    private void DropOldest(int count)
    {
        _window.DropOldest(count);
        _path.Clear();
    }

    private void Emit(int keep, IRestorationSink sink)
    {
        // Always as many as can be waiting, so that an earlier Settle changes nothing here.
        using var restored = new Scratch<double>(Math.Min(Options.LongestWait + 1, Count));
        _estimator.Restore(_window, _state, restored.Span, finished: keep == 0 ? 0 : Math.Max(restored.Span.Length - keep, 0));
        while (Unsettled > keep)
        {
            var age = Unsettled--;
            sink.Restored(Times[^age], Values[^age], restored.Span[^age], Lambda);
        }
    }
}
