using TvFleet.Ingest.Decoding;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing.Servers;

namespace TvFleet.Ingest.Tests.Mqtt;

internal static class OutsideBroker
{
    public static MqttOptions Options(MosquittoServer broker, params string[] topics) =>
        new() { Url = $"{broker.Url}", Routes = [.. topics.DefaultIfEmpty("#").Select(topic => new RouteOptions { Topic = topic })] };

    /// <summary>Sends one more message, behind all the others, and waits until nothing is left in flight.</summary>
    public static async Task ReceivedAllAsync(this RecordingFleet fleet, MosquittoServer broker, RunningBridge bridge)
    {
        var before = fleet.ValuesOf("end").Length;
        await Peer.SendAllAsync(Options(broker), [("end", "0")]);
        await bridge.UntilAsync(report => fleet.ValuesOf("end").Length > before && report.InFlight == 0, "the last message");
    }
}
