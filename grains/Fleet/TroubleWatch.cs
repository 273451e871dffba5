using TvFleet.Core;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Outputs;

namespace TvFleet.Grains.Fleet;

/// <summary>Turns troubles into system alerts, one for each rule however many nodes have it.</summary>
/// <param name="opened">For a while from then on nothing clears, as nodes have yet to find their troubles again.</param>
internal sealed class TroubleWatch(long opened)
{
    private static readonly long Grace = TimeSpan.FromSeconds(10).Ticks;
    private static readonly long GoneFor = TimeSpan.FromSeconds(2).Ticks;

    private readonly Dictionary<string, (long First, long Last)> _seen = [];

    public void Review(IEnumerable<Trouble> troubles, long now, AlertBook book, Outbox outbox)
    {
        var present = troubles.DistinctBy(trouble => trouble.Rule).ToDictionary(trouble => trouble.Rule);
        foreach (var (rule, trouble) in present)
        {
            var first = _seen.TryGetValue(rule, out var seen) && now - seen.Last < GoneFor ? seen.First : now;
            _seen[rule] = (first, now);
            if (now - first >= trouble.Hold.Ticks)
            {
                book.Raise(new AlertChange(rule, Raised: true, now, trouble.Value, trouble.Text), trouble.Severity, outbox);
            }
        }

        foreach (var alert in book.Alerts.Where(alert => alert.Active))
        {
            if (now - opened >= Grace && now - _seen.GetValueOrDefault(alert.Rule).Last >= GoneFor)
            {
                book.Clear(new AlertChange(alert.Rule, Raised: false, now, 0, $"Over: {alert.Text}"), outbox);
            }
        }

        if (now >= book.NextShelfEnd)
        {
            book.EndShelves(now, now, outbox);
        }
    }
}
