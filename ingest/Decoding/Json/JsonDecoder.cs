using System.Text.Json;

namespace TvFleet.Ingest.Decoding.Json;

/// <summary>Parses JSON once, and hands it to the reader of its family.</summary>
internal sealed class JsonDecoder : IPayloadDecoder
{
    private readonly PlainRecords _plain = new();

    public void Decode(ReadOnlyMemory<byte> payload, ReadingCollector readings)
    {
        if (_plain.TryRead(payload.Span, readings))
        {
            return;
        }

        using var document = LenientJson.Parse(payload, readings);
        try
        {
            if (document is not null)
            {
                Read(document.RootElement, readings);
            }
        }
        catch (InvalidOperationException error) when (error.Source == "System.Text.Json.Rethrowable")
        {
            readings.Message.Refuse(Cause.Malformed, "a name in it has an escape that is only half a character");
        }
    }

    private static void Read(JsonElement root, ReadingCollector readings)
    {
        readings.Merges.Root = root;
        var format = readings.Route.Options.Format;
        if (readings.Route.Mapping is { } mapping)
        {
            mapping.Read(root, readings);
        }
        else if (format == PayloadFormat.Opcua || (format == PayloadFormat.Auto && OpcUaReader.Recognizes(root)))
        {
            OpcUaReader.Read(root, readings);
        }
        else if (format == PayloadFormat.Senml || (format == PayloadFormat.Auto && SenmlReader.Recognizes(root)))
        {
            SenmlReader.Read(root, readings);
        }
        else
        {
            new JsonWalker(readings, TasmotaUnits.In(root)).Walk(root, default, Place.Top);
        }
    }
}
