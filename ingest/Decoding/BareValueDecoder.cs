namespace TvFleet.Ingest.Decoding;

/// <summary>A payload that is one value and nothing else, with or without quotes.</summary>
internal sealed class BareValueDecoder : IPayloadDecoder
{
    public void Decode(ReadOnlyMemory<byte> payload, ReadingCollector readings) =>
        ValueText.TryAdd(payload.Span is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : payload.Span, default, null, readings);
}
