using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>From the publish of a sample that crosses a limit until a subscriber has the alert, while the fleet is busy.</summary>
internal static class AlertLatency
{
    public const int SamplesPerSecond = 5000;

    private const int Probes = 500;
    private const int MessagesPerProbe = 200;

    /// <summary>In milliseconds, sorted.</summary>
    public static async Task<double[]> MeasureAsync(MeasuredFleet fleet, Traffic traffic, int sensors)
    {
        var calm = Encoding.UTF8.GetBytes("0");
        await fleet.TakeAsync(Enumerable.Range(0, 40 * Probes).Select(i => ($"probe/{i % Probes}", calm)), 40 * Probes);
        var load = traffic.Messages(1 + (Probes * MessagesPerProbe / sensors), 1).ToArray()[..(Probes * MessagesPerProbe)];
        var (published, latencies) = (new ConcurrentDictionary<string, long>(), new ConcurrentBag<double>());
        using var subscriber = await Yardsticks.SubscribeAsync(fleet.Broker, "tvfleet/alerts/probe/#", message =>
            latencies.Add(Stopwatch.GetElapsedTime(published[message.Topic]).TotalMilliseconds));

        await fleet.TakeAsync(() => SendAsync(fleet.Broker.Url.ToString(), load, published), load.Length + Probes);
        await Wait.UntilAsync(() => latencies.Count >= Probes, "every alert");
        return [.. latencies.Order()];
    }

    private static async Task SendAsync(string broker, (string Topic, byte[] Payload)[] load, ConcurrentDictionary<string, long> published)
    {
        await using var client = await PublishingClient.ConnectAsync(broker);
        var crossing = Encoding.UTF8.GetBytes(FormattableString.Invariant($"{2 * MeasuredFleet.Limit}"));
        var start = Stopwatch.GetTimestamp();
        foreach (var (i, (topic, payload)) in load.Index())
        {
            // Counted from when it was due, so that a publisher which falls behind hides nothing.
            var due = start + (i * Stopwatch.Frequency / SamplesPerSecond);
            while (Stopwatch.GetTimestamp() < due)
            {
                await Task.Delay(2);
            }

            await client.PublishAsync(topic, payload);
            if (i % MessagesPerProbe == 0)
            {
                published[$"tvfleet/alerts/probe/{i / MessagesPerProbe}/high"] = due;
                await client.PublishAsync($"probe/{i / MessagesPerProbe}", crossing);
            }
        }

        await client.FlushAsync();
    }
}
