using Google.Protobuf;

namespace TvFleet.Ingest.Decoding.Sparkplug;

/// <summary>Sparkplug B. A sensor is <c>group/node[/device]/metric</c>, and never named after an alias.</summary>
internal sealed class SparkplugDecoder(EdgeNodes nodes) : IPayloadDecoder
{
    private const long RebirthPause = 10 * TimeSpan.TicksPerSecond;

    private static readonly MessageParser<Payload> Parser = Payload.Parser.WithDiscardUnknownFields(true);

    public EdgeNodes Nodes { get; } = nodes;

    public void Decode(ReadOnlyMemory<byte> payload, ReadingCollector readings)
    {
        var topic = SparkplugTopic.Parse(readings.Topic);
        if (topic is { Type: "NCMD" or "DCMD" or "STATE" } || (payload.IsEmpty && topic is not { IsDeath: true }))
        {
            readings.Ignore("it holds no readings");
        }
        else if (topic is not { IsFromNode: true })
        {
            readings.Message.Refuse(Cause.Malformed, "a Sparkplug topic reads spBv1.0/group/NDATA/node or …/DDATA/node/device");
        }
        else if (Parse(payload.Span) is not { } parsed)
        {
            readings.Message.Refuse(Cause.Malformed, "it is not a Sparkplug B payload; name its format in a route");
        }
        else if (parsed.Uuid == "SPBV1.0_COMPRESSED")
        {
            readings.Message.Refuse(Cause.Malformed, "it is compressed, which we cannot read; turn off compression in the edge node");
        }
        else
        {
            Read(topic, parsed, readings);
        }
    }

    private static Payload? Parse(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            return null;
        }
    }

    private static void ReadDeath(SparkplugTopic topic, EdgeNode node, ulong? sequence, ReadingCollector readings)
    {
        if (topic.Device.Length == 0 && sequence != node.BirthSequence)
        {
            readings.Ignore("this death has another bdSeq than the last birth, so it is of an earlier session");
            return;
        }

        var mark = readings.Path.Length;
        var numeric = node.Metrics(topic.Device).Where(metric => MetricValues.IsNumeric(metric.Datatype));
        foreach (var metric in numeric.Where(metric => !MetricValues.IsControl(metric.Name)))
        {
            readings.Path.Push(metric.Device);
            readings.Path.Push(metric.Name);
            readings.AddDeath();
            readings.Path.Length = mark;
        }
    }

    private static void AskForRebirth(SparkplugTopic topic, EdgeNode node, ReadingCollector readings)
    {
        if (readings.Route.Options.Rebirth && (node.RebirthAskedAt is not { } last || Math.Abs(readings.Arrival - last) >= RebirthPause))
        {
            node.RebirthAskedAt = readings.Arrival;
            var now = (ulong)(readings.Arrival / TimeSpan.TicksPerMillisecond);
            var rebirth = new Metric { Name = "Node Control/Rebirth", Datatype = (uint)DataType.Boolean, BooleanValue = true };
            rebirth.Timestamp = now;
            readings.Message.Command = (topic.CommandTopic, new Payload { Timestamp = now, Metrics = { rebirth } }.ToByteArray());
        }
    }

    private void Read(SparkplugTopic topic, Payload payload, ReadingCollector readings)
    {
        var node = Nodes.Get(topic.NodeId);
        readings.Message.ReportsOnChange = true;
        readings.Path.Length = 0;
        readings.Path.Push(node.Id);
        var sequence = payload.Metrics.FirstOrDefault(metric => metric.Name == "bdSeq")?.Integer();
        if (topic.IsDeath)
        {
            ReadDeath(topic, node, sequence, readings);
            return;
        }

        if (topic.IsBirth)
        {
            node.BeginBirth(topic.Device, sequence);
            readings.Message.Born = node;
        }

        var before = node.MetricCount;
        readings.Path.Push(topic.Device);
        new MetricReader(node, topic.Device, topic.IsBirth ? Nodes.MostMetrics : 0, readings).Read(payload);
        Nodes.Grew(node.MetricCount - before);
        if (readings.Message.LeftOut[(int)Cause.WaitingForBirth] > 0)
        {
            AskForRebirth(topic, node, readings);
        }
    }
}
