using System.ComponentModel;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using TvFleet.Grains.Contracts;

namespace TvFleet.Web.Api;

internal static class HeatMapRoutes
{
    public static void MapHeatMap(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/api/changes", ReadAsync).WithTags("Alerts").WithSummary("How many alerts each asset or sensor had, over time");

    private static async Task<HeatMap> ReadAsync(
        IAlertView alerts,
        TimeProvider clock,
        [Description("ISO 8601; a day before 'to' unless set.")] string? from,
        [Description("ISO 8601; now unless set.")] string? to,
        [Description("An MQTT filter of sensors.")] string? match,
        [Description("The name of an asset, for a row for each of its sensors.")] string? asset,
        [Description("Into how many steps the span is cut: 48 unless set, and at most 500.")] string? columns,
        [Description("How many rows to give: 50 unless set, and at most 1,000.")] string? limit)
    {
        var (span, filter) = (QueryValues.Span(from, to, clock, TimeSpan.FromDays(1)), QueryValues.Filter(match));
        var (start, end) = (span.From.UtcDateTime, span.To.UtcDateTime);
        var steps = Math.Max(1, QueryValues.Count(columns, nameof(columns), usual: 48, most: 500));
        var rows = QueryValues.Count(limit, nameof(limit), usual: 50, most: 1000);

        // Later entries too, as they tell of alerts that outlasted the span.
        var entries = await alerts.EntriesSinceAsync(start, filter);
        var over = entries.Where(entry => entry.State == JournalStates.Cleared).Select(entry => new AlertLife(
            entry.Id, entry.Sensor, entry.Description, entry.Asset, entry.Severity ?? "", entry.RaisedAt ?? entry.Time, entry.Time));
        var active = (await alerts.AlertsAsync(int.MaxValue, activeOnly: true)).Where(alert => TopicFilter.Matches(filter, alert.Sensor))
            .Select(alert => new AlertLife(alert.Id, alert.Sensor, alert.Description, alert.Asset, alert.Severity, alert.RaisedAt, end));
        var lives = over.Concat(active).Where(life => life.Sensor != Alert.SystemSensor).DistinctBy(life => life.Id);
        return HeatMap.Of(lives, start, end, steps, string.IsNullOrEmpty(asset) ? null : asset, rows);
    }
}
