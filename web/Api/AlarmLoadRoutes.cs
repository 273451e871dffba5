using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using TvFleet.Grains.Contracts;

namespace TvFleet.Web.Api;

internal static class AlarmLoadRoutes
{
    public static void MapAlarmLoad(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/journal/report", ReportAsync).WithTags("Alerts").WithSummary("The alarm load, against the figures of ISA-18.2");

    private static async Task<AlarmLoad> ReportAsync(
        IAlertView alerts,
        TimeProvider clock,
        [Description("ISO 8601; unless set, a week before 'to', or the start of the journal if that is later.")] string? from,
        [Description("ISO 8601; now unless set.")] string? to,
        [Description("An MQTT filter of sensors.")] string? match)
    {
        var (span, filter) = (QueryValues.Span(from, to, clock, TimeSpan.FromDays(7)), QueryValues.Filter(match));
        var (start, end) = (span.From.UtcDateTime, span.To.UtcDateTime);

        // Later entries too, as they tell when an alert of the stretch cleared.
        var entries = await alerts.EntriesSinceAsync(start, filter);
        if (string.IsNullOrEmpty(from) && entries is [var first, ..] && first.Time < end
            && (await alerts.JournalAsync(new JournalQuery(To: start, Limit: 1))).Entries.Length == 0)
        {
            start = entries.Min(entry => entry.Time);
        }

        var active = (await alerts.AlertsAsync(int.MaxValue, activeOnly: true)).Where(alert => TopicFilter.Matches(filter, alert.Sensor));
        return AlarmLoad.Of([.. Alarms(entries, active)], start, end);
    }

    /// <summary>An alert that was silenced all its life asked nothing of anyone, and so is no alarm.</summary>
    private static IEnumerable<Alarm> Alarms(JournalEntry[] entries, IEnumerable<Alert> active)
    {
        var lives =
            entries.Where(entry => !entry.Past && entry.State is JournalStates.Raised or JournalStates.Cleared).ToLookup(entry => entry.Id);
        foreach (var life in lives)
        {
            var clear = life.LastOrDefault(entry => entry.State == JournalStates.Cleared);
            var raise = life.FirstOrDefault(entry => entry is { State: JournalStates.Raised, Silenced: false });
            if ((raise?.Time ?? (life.Count() == 1 && clear is { Silenced: false } ? clear.RaisedAt : null)) is { } raisedAt)
            {
                yield return new(life.First().Sensor, life.First().Rule ?? "", life.First().Severity ?? "", raisedAt, clear?.Time);
            }
        }

        foreach (var older in active.Where(alert => !lives.Contains(alert.Id) && alert.SilencedUntil is null))
        {
            yield return new(older.Sensor, older.Rule, older.Severity, older.RaisedAt, null);
        }
    }
}
