namespace TvFleet.Ingest.Decoding;

/// <summary>One payload format.</summary>
internal interface IPayloadDecoder
{
    /// <summary>Hands on each reading, or refuses the message. Text formats get valid UTF-8, trimmed and not empty.</summary>
    void Decode(ReadOnlyMemory<byte> payload, ReadingCollector readings);
}
