namespace TvFleet.Ingest.Decoding.Sparkplug;

/// <summary><c>spBv1.0/group/TYPE/node[/device]</c>. The device is empty in a node's own messages.</summary>
internal sealed record SparkplugTopic(string Group, string Type, string Node, string Device)
{
    private const string Prefix = "spBv1.0/";

    public string NodeId => $"{Group}/{Node}";

    /// <summary>False for commands, and for a host's state.</summary>
    public bool IsFromNode => Device.Length == 0 ? Type is "NBIRTH" or "NDATA" or "NDEATH" : Type is "DBIRTH" or "DDATA" or "DDEATH";

    public bool IsBirth => Type is "NBIRTH" or "DBIRTH";

    public bool IsDeath => Type is "NDEATH" or "DDEATH";

    public string CommandTopic => $"{Prefix}{Group}/NCMD/{Node}";

    public static bool HasPrefix(string topic) => topic.StartsWith(Prefix, StringComparison.Ordinal);

    public static SparkplugTopic? Parse(string topic) => !HasPrefix(topic) ? null : topic.Split('/', 6) switch
    {
        [_, "STATE", var host] => new("", "STATE", host, ""),
        [_, { Length: > 0 } group, var type, { Length: > 0 } node] => new(group, type, node, ""),
        [_, { Length: > 0 } group, var type, { Length: > 0 } node, { Length: > 0 } device] => new(group, type, node, device),
        _ => null,
    };
}
