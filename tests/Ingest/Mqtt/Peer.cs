using System.Collections.Concurrent;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;
using TvFleet.Ingest.Mqtt;

namespace TvFleet.Ingest.Tests.Mqtt;

/// <summary>MQTTnet's ordinary client, as a device or as someone who listens.</summary>
internal sealed class Peer : IDisposable
{
    public IMqttClient Client { get; } = new MqttClientFactory().CreateMqttClient();

    public ConcurrentQueue<string> HeardTopics { get; } = new();

    public MqttClientConnectResultCode Login { get; private set; }

    public static async Task<Peer> ConnectAsync(string url, Action<MqttClientOptionsBuilder>? configure = null)
    {
        var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", new Uri(url).Port);
        configure?.Invoke(options);
        var peer = new Peer();
        peer.Client.ApplicationMessageReceivedAsync += heard =>
        {
            peer.HeardTopics.Enqueue(heard.ApplicationMessage.Topic);
            return Task.CompletedTask;
        };
        peer.Login = (await peer.Client.ConnectAsync(options.Build())).ResultCode;
        return peer;
    }

    /// <summary>Sends through our own publisher, and waits for the acknowledgements.</summary>
    public static async Task SendAllAsync(MqttOptions broker, IEnumerable<(string Topic, string Payload)> messages)
    {
        await using var client = await PublishingClient.ConnectAsync(broker);
        foreach (var (topic, payload) in messages)
        {
            await client.PublishAsync(topic, Encoding.UTF8.GetBytes(payload));
        }

        await client.FlushAsync();
    }

    public static IEnumerable<(string, string)> Counting(string topic, int count) =>
        Enumerable.Range(0, count).Select(n => (topic, $"{n}"));

    public static double[] Counted(int count) => [.. Enumerable.Range(0, count).Select(n => (double)n)];

    public Task SendAsync(string topic, string payload, int qos = 1, bool retain = false) =>
        Client.PublishStringAsync(topic, payload, (MqttQualityOfServiceLevel)qos, retain);

    public Task SendAsync((string Topic, byte[] Payload) message) => Client.PublishBinaryAsync(message.Topic, message.Payload);

    public void Dispose() => Client.Dispose();
}
