using TvFleet.Core.Format1;

namespace TvFleet.Core;

// The options, the window and two counts are facts. All else is a cache, which a version that lays it out otherwise rebuilds.
public sealed partial class StreamRestorer
{
    /// <summary>Raise it whenever the fields of the cache, or their meaning, change.</summary>
    private const int CacheVersion = 5;

    /// <summary>No estimate looks further back, so a longer window costs a rebuild no more time.</summary>
    private const int SamplesReplayed = 1024;

    private const int OptionsTag = 1, WindowTag = 2, CacheTag = 3;

    /// <summary>
    /// Reads what <see cref="Save"/> wrote, and no further. A state of this version goes on bit for bit. One of another version keeps
    /// its options and samples, and the rest is worked out from them again.
    /// </summary>
    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static StreamRestorer Load(BinaryReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var format = StateFrame.ReadFormat(reader);
        using var saved = StateFrame.Read(reader);
        if (format == 1)
        {
            return Format1Restorer.Read(saved);
        }

        var restorer = ToLoad(restores: true);
        if (!restorer.Transfer(saved))
        {
            restorer.Rebuild();
        }

        return restorer;
    }

    /// <summary>Writes the options and the whole state: 2 to 25 bytes a sample, and under 4 KB besides.</summary>
    public void Save(BinaryWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        StateFrame.Write(writer, codec => Transfer(codec));
    }

    /// <summary>An empty restorer to read a saved one into.</summary>
    internal static StreamRestorer ToLoad(bool restores) => new(new()) { Restores = restores };

    /// <summary>A restorer of which only the facts are known.</summary>
    internal static StreamRestorer Resume(StreamOptions options, long[] times, double[] values, long seen, int unsettled)
    {
        var restorer = new StreamRestorer(options) { Unsettled = unsettled };
        restorer._state.Seen = seen;
        for (var i = 0; i < times.Length; i++)
        {
            restorer._window.Add(times[i], values[i]);
        }

        restorer.Rebuild();
        return restorer;
    }

    /// <returns>False if the saved cache is of another version, so that <see cref="Rebuild"/> must follow.</returns>
    internal bool Transfer(StateCodec codec)
    {
        if (!Restores && !codec.IsReading)
        {
            throw new InvalidOperationException("A stream that was loaded for its rules alone cannot be saved.");
        }

        codec.Facts(OptionsTag, codec =>
        {
            var options = Options.Transfer(codec);
            if (codec.IsReading)
            {
                (Options, _estimator) = (options.Checked(), EstimatorFor(options));
            }
        });
        codec.Facts(WindowTag, codec =>
        {
            _window.Transfer(codec, Options.Window);
            codec.Field(ref _state.Seen);
            Unsettled = codec.Count(Unsettled, Count) is var waiting && Restores ? waiting : 0;
            (Model.GivenSigma, Model.DeclaredDiscrete) = (Options.Sigma, codec.HasMore && codec.Value(DeclaredDiscrete));
        });
        return codec.Section(CacheTag, CacheVersion, codec =>
        {
            codec.Field(ref _state);
            codec.Field(ref Model.Learnt);
            if (Restores)
            {
                _path.Transfer(codec, Times, Values);
                _estimator.Transfer(codec);
            }
        });
    }

    /// <summary>Works out the cache afresh, by taking the newest samples of the window in again. It emits nothing.</summary>
    /// <param name="afterEach">Called after each of those samples, for a caller that has a cache of its own.</param>
    internal void Rebuild(Action? afterEach = null)
    {
        var (times, values, unsettled) = (Times.ToArray(), Values.ToArray(), Unsettled);
        var first = Math.Max(times.Length - SamplesReplayed, 0);
        _state = new() { Seen = _state.Seen - (times.Length - first), Lambda = Options.Lambda.Value };
        _estimator = EstimatorFor(Options);
        Model.Clear();
        DropOldest(Count);
        for (var i = 0; i < times.Length; i++)
        {
            if (i < first)
            {
                _window.Add(times[i], values[i]);
                continue;
            }

            // With nothing waiting, no restored value is emitted.
            Unsettled = -1;
            Add(times[i], values[i], NullSink.Instance);
            afterEach?.Invoke();
        }

        Unsettled = unsettled;
        if (Count > 0)
        {
            LambdaRefresh.Choose(ref _state, Options, Model, _window, _path);
        }
    }
}
