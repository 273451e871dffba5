using System.Net.Http.Json;
using System.Text.Json;

namespace TvFleet.Testing.Servers;

public sealed class AlertmanagerServer : TestServer
{
    private static readonly ServerKind Kind = new(
        ["prometheus-alertmanager", "alertmanager"],
        "prom/alertmanager:v0.28.1",
        "alertmanager.yml",
        [
            "--config.file={folder}/alertmanager.yml",
            "--storage.path={folder}/data",
            "--web.listen-address={bind}:{port}",
            "--cluster.listen-address=",
        ]);

    private AlertmanagerServer()
        : base(Kind)
    {
    }

    public Uri Url => new($"http://127.0.0.1:{Port}");

    public static Task<AlertmanagerServer> StartNewAsync() => StartedAsync(new AlertmanagerServer(), "");

    /// <summary>The alerts that are firing, as /api/v2/alerts lists them.</summary>
    public async Task<JsonElement[]> AlertsAsync() =>
        await Loopback.Http.GetFromJsonAsync<JsonElement[]>(new Uri(Url, "/api/v2/alerts")) ?? [];

    protected override Task<bool> AnswersAsync() => Loopback.ServesAsync(new Uri(Url, "/-/ready"));
}
