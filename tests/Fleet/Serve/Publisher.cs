using System.Text;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing.Fleet;

namespace TvFleet.Fleet.Tests.Serve;

internal static class Publisher
{
    /// <summary>Sends payloads to one topic at the node's broker, and waits for their acknowledgement.</summary>
    public static Task PublishAsync(this FleetNode node, string topic, params string[] payloads) =>
        node.PublishAsync(payloads.Select(payload => (topic, payload)));

    public static async Task PublishAsync(this FleetNode node, IEnumerable<(string Topic, string Payload)> messages)
    {
        await using var client = await PublishingClient.ConnectAsync(node.BrokerUrl);
        foreach (var (topic, payload) in messages)
        {
            await client.PublishAsync(topic, Encoding.UTF8.GetBytes(payload));
        }

        await client.FlushAsync();
    }
}
