using Google.Protobuf;

namespace TvFleet.Ingest.Decoding.Sparkplug;

/// <summary>What the births of one edge node and its devices have declared.</summary>
internal sealed class EdgeNode(string id)
{
    private readonly Dictionary<string, Device> _devices = [];

    public string Id { get; } = id;

    /// <summary>The <c>bdSeq</c> of its birth, which its death must repeat.</summary>
    public ulong? BirthSequence { get; private set; }

    public int MetricCount { get; private set; }

    /// <summary>Counts the births, so that a save can tell whether it is still the latest.</summary>
    public long Version { get; private set; }

    public long SavedVersion { get; set; }

    public long? RebirthAskedAt { get; set; }

    /// <summary>Bytes that cannot be read are as good as none: the node then waits for its birth.</summary>
    public static EdgeNode Load(string id, byte[]? bytes)
    {
        var node = new EdgeNode(id);
        try
        {
            var stored = StoredNode.Parser.ParseFrom(bytes ?? []);
            node.BirthSequence = stored.HasBirthSequence ? stored.BirthSequence : null;
            foreach (var metric in stored.Metrics)
            {
                node.Declare(metric);
            }

            return node;
        }
        catch (InvalidProtocolBufferException)
        {
            return node;
        }
    }

    public byte[] Save()
    {
        var stored = new StoredNode { Metrics = { Metrics(device: "") } };
        if (BirthSequence is { } sequence)
        {
            stored.BirthSequence = sequence;
        }

        return stored.ToByteArray();
    }

    /// <summary>A node's birth voids all that its devices declared, as their aliases may have changed.</summary>
    public void BeginBirth(string device, ulong? sequence)
    {
        Version++;
        if (device.Length == 0)
        {
            _devices.Clear();
            (BirthSequence, MetricCount) = (sequence, 0);
        }
        else if (_devices.Remove(device, out var old))
        {
            MetricCount -= old.Metrics.Count;
        }
    }

    public void Declare(BornMetric metric)
    {
        if (!_devices.TryGetValue(metric.Device, out var device))
        {
            device = _devices[metric.Device] = new Device();
        }

        device.Metrics.Add(metric);
        device.ByName[metric.Name] = metric;
        MetricCount++;
        if (metric.HasAlias)
        {
            // Some libraries write alias 0 on every metric. An alias with two meanings has none.
            device.ByAlias[metric.Alias] = device.ByAlias.ContainsKey(metric.Alias) ? null : metric;
        }
    }

    public BornMetric? Find(string device, ulong alias) => _devices.GetValueOrDefault(device)?.ByAlias.GetValueOrDefault(alias);

    public BornMetric? Find(string device, string name) => _devices.GetValueOrDefault(device)?.ByName.GetValueOrDefault(name);

    /// <summary>The metrics of one device or, for none, of the node and all its devices.</summary>
    public IEnumerable<BornMetric> Metrics(string device) =>
        device.Length == 0 ? _devices.Values.SelectMany(each => each.Metrics) : _devices.GetValueOrDefault(device)?.Metrics ?? [];

    private sealed class Device
    {
        public List<BornMetric> Metrics { get; } = [];

        public Dictionary<string, BornMetric> ByName { get; } = [];

        public Dictionary<ulong, BornMetric?> ByAlias { get; } = [];
    }
}
