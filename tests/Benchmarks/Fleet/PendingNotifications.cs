using System.Net.Http.Json;
using System.Text.Json.Nodes;
using TvFleet.Fleet.Tests.Faults.Rig;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using static System.FormattableString;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>
/// Keeps silences, groups and escalations pending all through a soak. Each sensor gets an alert that never clears, under a silence.
/// The silences end one after another, and each alert must then be announced, and later escalated.
/// </summary>
internal sealed class PendingNotifications : IDisposable
{
    private const string Standing = "standing";

    private static readonly TimeSpan After = TimeSpan.FromSeconds(15);

    private readonly WebhookInbox _grouped = new();
    private readonly WebhookInbox _escalated = new();
    private readonly Dictionary<string, DateTime> _silencedUntil = [];

    public void AddReceivers(FaultRig rig)
    {
        var entries = $"{{ webhook: '{_grouped.Url}', group: 5s }}, "
            + Invariant($"{{ webhook: '{_escalated.Url}', rules: [{Standing}], after: {After.TotalSeconds}s }}, ");
        foreach (var node in rig.Nodes)
        {
            node.Configure(node.Setup with { Yaml = node.Setup.Yaml.Replace("notify: [", $"notify: [{entries}") });
        }
    }

    public async Task StartAsync(FaultRig rig, TimeSpan soak)
    {
        var sensors = Math.Min(rig.Load.Sensors, 500);
        for (var sensor = 0; sensor < sensors; sensor++)
        {
            var lasts = After + (Math.Max(0, (soak - (2 * After)).TotalSeconds) * TimeSpan.FromSeconds(sensor) / sensors);
            var body = new { match = SteadyLoad.Id(sensor), rule = Standing, @for = Invariant($"{lasts.TotalSeconds:F0}s") };
            using var answer = await rig.Bridge.Http.PostAsJsonAsync("/api/silences", body);
            var silence = await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>();
            _silencedUntil[body.match] = (DateTime)silence!["until"]!;
        }

        using var saved = await rig.Bridge.Http.PutAsJsonAsync($"/api/rules/{Standing}", new { match = "rig/#", above = 0 });
        saved.EnsureSuccessStatusCode();
    }

    /// <summary>Call it once the rig has verified its own webhook, against which the groups are compared.</summary>
    public async Task<string> VerifyAsync(FaultRig rig)
    {
        static (string?, string?) Key(JsonNode change) => ((string?)change["id"], (string?)change["state"]);
        var ungrouped = rig.Webhook.Received.Where(change => (string?)change["rule"] == UndisturbedRun.Rule).Select(Key).ToHashSet();
        await Wait.UntilAsync(() => ungrouped.IsSubsetOf(Changes(_grouped).Select(heard => Key(heard.Change))), "every change in a group");
        await ExpectAsync(_grouped, TimeSpan.Zero, "announcement");
        await ExpectAsync(_escalated, After, "escalation");
        return Invariant($"{_silencedUntil.Count} silences ended, and each alert was announced and escalated, none early. ")
            + Invariant($"All {ungrouped.Count:N0} changes came in groups too, in {_grouped.Received.Length} messages.");
    }

    public void Dispose()
    {
        _grouped.Dispose();
        _escalated.Dispose();
    }

    private static IEnumerable<(DateTime Time, JsonNode Change)> Changes(WebhookInbox inbox) =>
        from call in inbox.Calls
        from change in call.Body["alerts"] is JsonArray many ? many.OfType<JsonNode>() : [call.Body]
        select (call.Time, change);

    private async Task ExpectAsync(WebhookInbox inbox, TimeSpan delay, string what)
    {
        ILookup<string, DateTime> Heard() => Changes(inbox)
            .Where(heard => (string?)heard.Change["rule"] == Standing)
            .ToLookup(heard => (string)heard.Change["sensor"]!, heard => heard.Time);
        await Task.Delay(TimeSpan.FromTicks(Math.Max(0, (_silencedUntil.Values.Max() - DateTime.UtcNow).Ticks)));
        await Wait.UntilAsync(() => _silencedUntil.Keys.All(Heard().Contains), $"every {what}");
        var heard = Heard();
        if (_silencedUntil.FirstOrDefault(silence => heard[silence.Key].Min() < silence.Value + delay) is { Key: { } sensor })
        {
            throw new InvalidDataException($"The {what} of {sensor} came early.");
        }
    }
}
