using TvFleet.Core.Detection;
using TvFleet.Core.Detection.Detectors;
using TvFleet.Core.Format1;

namespace TvFleet.Core;

// Which rules are raised, and their delays, are facts. What the detectors derived from the window is a cache.
public sealed partial class SensorMonitor
{
    /// <summary>Raise it whenever the fields in the cache of the signal or of a detector, or their meaning, change.</summary>
    private const int CacheVersion = 2;

    private const int RestorerTag = 1, FactsTag = 2, RulesTag = 3, CacheTag = 4, LearnedTag = 5, PausesTag = 6;

    /// <summary>
    /// Reads what <see cref="Save"/> wrote. A state of this version goes on bit for bit. One of another version keeps its samples,
    /// its raised rules, their delays and what they have learned; the rest is worked out from the samples again, and nothing is emitted.
    /// </summary>
    /// <exception cref="InvalidDataException">The bytes are damaged or of a newer format, or were saved with other rules.</exception>
    public static SensorMonitor Load(BinaryReader reader, IReadOnlyList<AlertRule> rulesAsSaved) =>
        Load(reader, rulesAsSaved, restores: true);

    /// <summary>Writes all state but the rules, which <c>Load</c> must be given again.</summary>
    public void Save(BinaryWriter writer) => StateFrame.Write(writer, Transfer);

    /// <summary>Loads one that may leave the restoration out: see <see cref="StreamRestorer.Restores"/>.</summary>
    internal static SensorMonitor Load(BinaryReader reader, IReadOnlyList<AlertRule> rulesAsSaved, bool restores)
    {
        var monitor = new SensorMonitor(StreamRestorer.ToLoad(restores), rulesAsSaved);
        if (StateFrame.ReadFormat(reader) == 1)
        {
            return Format1Monitor.LoadAfterFormat(reader, rulesAsSaved).Upgrade();
        }

        using var saved = StateFrame.Read(reader);
        monitor.Transfer(saved);
        return monitor;
    }

    /// <summary>A monitor of which only the facts are known, and the normal noise of its noisy rules.</summary>
    internal static SensorMonitor Resume(
        StreamRestorer restorer, (AlertRule Rule, RuleState State, (double Variance, double Samples) Normal)[] rules)
    {
        var monitor = new SensorMonitor(restorer, [.. rules.Select(rule => rule.Rule)]);
        monitor.Rebuild([.. rules.Select(rule => rule.State)]);
        foreach (var (watch, (_, _, normal)) in monitor._watches.Zip(rules))
        {
            (watch.Detector as NoisyDetector)?.AdoptNormal(normal.Variance, normal.Samples);
        }

        return monitor;
    }

    private void Transfer(StateCodec codec)
    {
        var current = true;
        codec.Facts(RestorerTag, codec => current = Restorer.Transfer(codec));
        codec.Facts(FactsTag, codec =>
        {
            var kinds = _watches.Select(watch => (byte)watch.Rule.Kind);
            if (codec.Value(_watches.Length) != _watches.Length || kinds.Any(kind => codec.Value(kind) != kind))
            {
                throw new InvalidDataException("The monitor was saved with other rules. Load it with those, and then reconfigure it.");
            }

            codec.Field(ref _settled);
        });
        EachRule(codec, RulesTag, (watch, codec) => watch.TransferFacts(codec));
        current = current && codec.Section(CacheTag, CacheVersion, codec =>
        {
            _signal.Transfer(codec);
            Array.ForEach(_watches, watch => watch.Detector.Transfer(codec));
        });
        if (!current)
        {
            Rebuild([.. _watches.Select(watch => watch.State)]);
        }

        // This comes last, to replace what a rebuild has learned from the window alone.
        EachRule(codec, LearnedTag, (watch, codec) => watch.Detector.TransferLearned(codec));
        codec.Section(PausesTag, version: 1, codec => Array.ForEach(_watches, watch => watch.TransferPause(codec)));
    }

    private void EachRule(StateCodec codec, int tag, Action<RuleWatch, StateCodec> transfer) => codec.Facts(tag, codec =>
    {
        foreach (var (index, watch) in _watches.Index())
        {
            codec.Facts(index, codec => transfer(watch, codec));
        }
    });

    private void Rebuild(RuleState[] recorded)
    {
        _watches = [.. _watches.Select(watch => new RuleWatch(watch.Rule, _signal))];
        Restorer.Rebuild(afterEach: () => Judge(NullSink.Instance));
        foreach (var (watch, state) in _watches.Zip(recorded))
        {
            watch.Adopt(state);
        }

        // A silent sensor is judged by the new detectors too.
        _settled = Restorer.Count == 0;
    }
}
