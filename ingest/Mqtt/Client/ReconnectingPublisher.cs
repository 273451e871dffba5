using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>Publishes to an outside broker on a connection of its own, so alerts go out even while the bridge is held up.</summary>
internal sealed class ReconnectingPublisher(MqttOptions options) : IMqttPublisher, IAsyncDisposable, IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private PublishingClient? _client;

    public async Task PublishAsync(IReadOnlyList<MqttPublication> messages, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            if (_client is not { HasFailed: false } client)
            {
                await DisposeAsync();
                client = _client = await PublishingClient.ConnectAsync(options, cancel);
            }

            foreach (var message in messages)
            {
                await client.PublishAsync(message.Topic, message.Payload, cancel);
            }

            await client.FlushAsync(cancel);
        }
        finally
        {
            _turn.Release();
        }
    }

    public ValueTask DisposeAsync() => Interlocked.Exchange(ref _client, null)?.DisposeAsync() ?? ValueTask.CompletedTask;

    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();
}
