using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;

namespace TvFleet.Testing;

/// <summary>Stands in for a device that publishes to a broker.</summary>
public static class Device
{
    /// <summary>Sends each payload at QoS 1: a string as it is, and anything else as JSON.</summary>
    public static async Task SendAsync(string brokerUrl, params (string Topic, object Payload)[] messages)
    {
        var broker = new Uri(brokerUrl);
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer(broker.Host, broker.Port).Build());
        foreach (var (topic, payload) in messages)
        {
            await client.PublishStringAsync(
                topic, payload as string ?? JsonSerializer.Serialize(payload), MqttQualityOfServiceLevel.AtLeastOnce);
        }

        await client.DisconnectAsync();
    }
}
