namespace TvFleet.Cli.Replay;

/// <summary>Sends one message. The payload is valid only until the call ends.</summary>
internal delegate ValueTask Publish(string topic, ReadOnlyMemory<byte> payload, CancellationToken cancellation);
