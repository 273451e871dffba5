using System.Net;

namespace TvFleet.Ingest.Mqtt.Broker;

internal static class ListenAddress
{
    /// <summary>Null unless the text names both an address and a port.</summary>
    public static IPEndPoint? Parse(string text) =>
        IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase), out var address)
        && address.Port > 0 ? address : null;
}
