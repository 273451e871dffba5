namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>A message that came by no connection, so there is nobody to acknowledge it to.</summary>
internal sealed class LocalMessage(string topic, ReadOnlyMemory<byte> payload) : InboundMessage(topic, payload)
{
    private readonly TaskCompletionSource _safe = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Safe => _safe.Task;

    public override void OnSafe() => _safe.SetResult();
}
