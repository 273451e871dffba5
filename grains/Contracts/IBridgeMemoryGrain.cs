namespace TvFleet.Grains.Contracts;

/// <summary>A small durable value under any key, for what a bridge must know after a restart, such as a Sparkplug node's aliases.</summary>
[Alias("BridgeMemory")]
public interface IBridgeMemoryGrain : IGrainWithStringKey
{
    [Alias("Read")]
    Task<byte[]?> ReadAsync();

    [Alias("Write")]
    Task WriteAsync(byte[] value);
}
