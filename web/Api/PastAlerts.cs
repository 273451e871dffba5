using TvFleet.Grains.Contracts;

namespace TvFleet.Web.Api;

/// <summary>Puts alerts together again from the journal, which keeps them far longer than the list of alerts does.</summary>
internal static class PastAlerts
{
    /// <summary>All that were active at some time since <paramref name="from"/>, and all that are still listed.</summary>
    public static async Task<Alert[]> SinceAsync(IAlertView alerts, DateTime from)
    {
        var entries = await alerts.EntriesSinceAsync(from);
        var listed = await alerts.AlertsAsync(int.MaxValue, activeOnly: false);
        var journalled = entries.Where(entry => entry.State is JournalStates.Raised or JournalStates.Cleared)
            .GroupBy(entry => entry.Id);
        return [.. listed.UnionBy(journalled.Select(life => AlertOf(life.First(), life.Last())), alert => alert.Id)];
    }

    /// <summary>Every active alert is listed, so this one is over, even if its clear has not been journalled.</summary>
    private static Alert AlertOf(JournalEntry first, JournalEntry last) => new()
    {
        Id = first.Id,
        Sensor = first.Sensor,
        Rule = first.Rule ?? "",
        Severity = first.Severity ?? Alert.Severities[^1],
        State = AlertState.Cleared,
        Time = last.Time,
        RaisedAt = first.RaisedAt ?? first.Time,
        Value = first.Value ?? double.NaN,
        Text = first.Text,
        Description = first.Description,
        Asset = first.Asset,
        Onset = first.Onset,
        Past = first.Past,
    };
}
