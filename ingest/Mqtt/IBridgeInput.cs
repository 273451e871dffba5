namespace TvFleet.Ingest.Mqtt;

/// <summary>Hands a message to the bridge from within the process. It goes through the routes like any other, but past no broker.</summary>
public interface IBridgeInput
{
    /// <summary>Ends when the message is stored or refused. Keep the payload unchanged until then. Many calls may be in flight.</summary>
    Task TakeAsync(string topic, ReadOnlyMemory<byte> payload, CancellationToken cancel = default);
}
