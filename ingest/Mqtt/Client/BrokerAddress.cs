namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>An outside broker's URL. As text, it leaves out the credentials.</summary>
internal sealed record BrokerAddress(string Host, int Port, bool Tls, string? User, string? Password)
{
    public const string Expected =
        "must be mqtt://host:port, or mqtts://host:port for TLS; any user:password@ before the host must be percent-encoded";

    public static BrokerAddress? Parse(string url)
    {
        if (!Uri.TryCreate(url.Contains("://", StringComparison.Ordinal) ? url : $"mqtt://{url}", UriKind.Absolute, out var uri)
            || uri is not { Scheme: "mqtt" or "tcp" or "mqtts" or "ssl" or "tls", Host.Length: > 0, Port: not 0 }
            || uri is not { PathAndQuery: "" or "/", Fragment: "" })
        {
            return null;
        }

        var tls = uri.Scheme is not ("mqtt" or "tcp");
        string[] login = uri.UserInfo.Length == 0 ? [] : Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var port = uri.Port > 0 ? uri.Port : tls ? 8883 : 1883;
        return new(uri.DnsSafeHost, port, tls, login.ElementAtOrDefault(0), login.ElementAtOrDefault(1));
    }

    public static BrokerAddress Of(MqttOptions options) =>
        Parse(options.Url ?? "") ?? throw new FormatException($"the broker's address {Expected}");

    public override string ToString() => $"{(Tls ? "mqtts" : "mqtt")}://{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";
}
