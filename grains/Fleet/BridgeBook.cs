using TvFleet.Grains.Contracts;
using TvFleet.Grains.Journals;

namespace TvFleet.Grains.Fleet;

/// <summary>The bridges of the fleet: what each last said, and for how long it has listened.</summary>
internal sealed class BridgeBook
{
    private static readonly long LongestBeat = TimeSpan.FromSeconds(3).Ticks;
    private static readonly long RetiredAfter = TimeSpan.FromDays(1).Ticks;
    private static readonly long ReplacedAfter = TimeSpan.FromSeconds(15).Ticks;
    private static readonly TimeSpan FarBehind = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Entry> _bridges = [];

    public Dictionary<string, long> Clocks => _bridges.ToDictionary(pair => pair.Key, pair => pair.Value.Listened);

    public static BridgeBook Read(BinaryReader reader, long now)
    {
        var book = new BridgeBook();
        foreach (var (name, listened, joined, heard) in reader.ReadEach(
            from => (from.ReadString(), from.ReadInt64(), from.ReadInt64(), from.ReadInt64())))
        {
            book._bridges[name] = new Entry(joined) { Listened = listened, Heard = heard, ExpectedSince = now };
        }

        return book;
    }

    public void Write(BinaryWriter writer) => writer.WriteEach(_bridges, static (to, pair) =>
    {
        to.Write(pair.Key);
        to.Write(pair.Value.Listened);
        to.Write(pair.Value.Joined);
        to.Write(pair.Value.Heard);
    });

    public void Hear(BridgeReport report, long now)
    {
        if (!_bridges.TryGetValue(report.Name, out var bridge))
        {
            _bridges[report.Name] = bridge = new Entry(now) { Listened = now };
        }

        if (report.CaughtUp && bridge.Report is { CaughtUp: true } && now - bridge.Heard <= LongestBeat)
        {
            bridge.Listened += Math.Max(0, now - bridge.Heard);
        }

        (bridge.Report, bridge.Heard, bridge.ExpectedSince) = (report, now, now);
    }

    public BridgeReport[] Reports(long now) =>
    [
        .. from pair in _bridges
           let report = pair.Value.Report
           where report is not null
           orderby pair.Key
           select pair.Value.IsMissing(now) ? report with { Connected = false, CaughtUp = false, Problem = Missing(pair.Key) } : report,
    ];

    /// <summary>Lets go of a bridge that has been away for a day, or that went away before one with a new name came.</summary>
    public void Retire(long now)
    {
        foreach (var (name, bridge) in _bridges)
        {
            var replaced = now - bridge.ExpectedSince > ReplacedAfter && _bridges.Values.Any(other => other.Joined > bridge.Heard);
            if (replaced || now - bridge.ExpectedSince > RetiredAfter)
            {
                _bridges.Remove(name);
            }
        }
    }

    public IEnumerable<Trouble> Troubles(long now)
    {
        foreach (var (name, bridge) in _bridges)
        {
            if (bridge.IsMissing(now))
            {
                yield return Trouble.Critical("bridge-lost", Missing(name), holdSeconds: 20);
            }
            else if (bridge.Report is { Connected: false } away)
            {
                var text = $"Bridge '{name}' has no connection to the broker at {away.Broker}, so no samples arrive. {away.Problem}";
                yield return Trouble.Critical("broker-lost", text.TrimEnd(), holdSeconds: 3);
            }
            else if (bridge.Report?.Lag > FarBehind)
            {
                yield return Trouble.Critical(
                    "ingest-behind", $"Bridge '{name}' has held a message for over a minute, so alerts are late. See the status page.");
            }
        }
    }

    private static string Missing(string name) => $"Bridge '{name}' has stopped reporting, so its samples do not arrive. Start it again.";

    private sealed class Entry(long joined)
    {
        public long Joined => joined;

        public long Listened { get; set; }

        public long Heard { get; set; }

        /// <summary>When it was last heard or, if later, when this book was opened.</summary>
        public long ExpectedSince { get; set; }

        public BridgeReport? Report { get; set; }

        public bool IsMissing(long now) => Report is null || now - Heard > LongestBeat;
    }
}
