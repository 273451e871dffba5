using System.Globalization;
using System.Text.Json;
using TvFleet.Grains.Contracts;
using TvFleet.Silo.Delivery;

namespace TvFleet.Silo.Notify;

/// <summary>Speaks Alertmanager's API v2, where an alert fires until its end time and is known by its labels.</summary>
internal sealed class AlertmanagerReceiver(Uri address, TimeProvider clock) : IAlertReceiver
{
    private const string Route = "/api/v2/alerts";
    private const int AlertsPerPost = 500;

    /// <summary>How long an alert fires without a reminder: long enough for an upgrade of TvFleet not to resolve it.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(15);

    private readonly JsonEndpoint _endpoint = new(WithRoute(address));

    public string Name => $"alertmanager-{_endpoint.Fingerprint}";

    public string Target => _endpoint.Origin;

    /// <summary>Alertmanager forgets its alerts when it restarts.</summary>
    public TimeSpan? RemindEvery => TimeSpan.FromSeconds(30);

    public Task SendAsync(Alert change, CancellationToken cancel) => RemindAsync([change], cancel);

    public async Task RemindAsync(IReadOnlyList<Alert> active, CancellationToken cancel)
    {
        foreach (var alerts in active.Chunk(AlertsPerPost))
        {
            await _endpoint.PostAsync(JsonSerializer.SerializeToUtf8Bytes(alerts.Select(Translate), AlertMessage.Format), cancel);
        }
    }

    private static Uri WithRoute(Uri address)
    {
        var path = address.AbsolutePath.TrimEnd('/');
        return new UriBuilder(address) { Path = path.EndsWith(Route, StringComparison.Ordinal) ? path : path + Route }.Uri;
    }

    private PostableAlert Translate(Alert alert)
    {
        // A device's clock may be ahead. Alertmanager would refuse an end before the start, and go on firing until a future end.
        var now = clock.GetUtcNow().UtcDateTime;
        var start = alert.RaisedAt < now ? alert.RaisedAt : now;
        var end = alert.State is AlertState.Cleared or AlertState.Shelved
            ? new DateTime(Math.Clamp(alert.Time.Ticks, start.Ticks, now.Ticks), DateTimeKind.Utc)
            : now + Lease;
        var annotations = new Dictionary<string, string> { ["summary"] = ChatText.Line(alert), ["id"] = alert.Id };
        if (double.IsFinite(alert.Value))
        {
            annotations["value"] = alert.Value.ToString(CultureInfo.InvariantCulture);
        }

        return new(new() { ["alertname"] = alert.Rule, ["sensor"] = alert.Sensor, ["severity"] = alert.Severity }, annotations, start, end);
    }

    private sealed record PostableAlert(
        Dictionary<string, string> Labels, Dictionary<string, string> Annotations, DateTime StartsAt, DateTime EndsAt);
}
