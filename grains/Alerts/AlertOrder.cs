using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Alerts;

public static class AlertOrder
{
    /// <summary>Active alerts, then cleared ones, each newest first.</summary>
    public static Alert[] First(IEnumerable<Alert> alerts, int limit, bool activeOnly) =>
    [
        .. alerts
            .Where(alert => alert.Active || !activeOnly)
            .OrderByDescending(alert => alert.Active)
            .ThenByDescending(alert => alert.Active ? alert.RaisedAt : alert.Time)
            .ThenBy(alert => alert.Id, StringComparer.Ordinal)
            .Take(limit),
    ];
}
