namespace TvFleet.Ingest.Decoding.Sparkplug;

/// <summary>The edge nodes held in memory. Past a bound, saved ones are let go, to be loaded again when they next speak.</summary>
internal sealed class EdgeNodes(int mostSensors)
{
    private const int NodeWeight = 4;

    private readonly Dictionary<string, EdgeNode> _nodes = [];
    private long _addedSinceSweep;

    /// <summary>For one node. Births also declare texts and controls, so there is room for more metrics than sensors.</summary>
    public long MostMetrics { get; } = Math.Max(2L * mostSensors, 10_000);

    public bool Holds(string id) => _nodes.ContainsKey(id);

    public EdgeNode Get(string id) => _nodes.GetValueOrDefault(id) ?? Add(new EdgeNode(id));

    /// <summary>A node that is held already stays as it is.</summary>
    public EdgeNode Add(EdgeNode node)
    {
        Grew(NodeWeight + node.MetricCount);
        return _nodes.TryAdd(node.Id, node) ? node : _nodes[node.Id];
    }

    /// <summary>Weighs the nodes only now and then, so that each birth does not cost a pass over them all.</summary>
    public void Grew(int metrics)
    {
        if ((_addedSinceSweep += metrics) < MostMetrics / 2)
        {
            return;
        }

        _addedSinceSweep = 0;
        if (_nodes.Values.Sum(node => (long)NodeWeight + node.MetricCount) > 2 * MostMetrics)
        {
            foreach (var node in _nodes.Values.Where(node => node.SavedVersion == node.Version))
            {
                _nodes.Remove(node.Id);
            }
        }
    }
}
