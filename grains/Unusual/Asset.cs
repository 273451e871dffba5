using TvFleet.Core;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Unusual;

/// <summary>The sensors that one <c>unusual</c> rule judges by each other.</summary>
/// <param name="Name">From the tag list, or else the parent topic.</param>
public sealed record Asset(string Rule, string Name)
{
    /// <summary>Of its grain. A rule's name has no line break.</summary>
    public string Key => $"{Rule}\n{Name}";

    public static Asset OfKey(string key) => new(key[..key.IndexOf('\n')], key[(key.IndexOf('\n') + 1)..]);

    /// <summary>Null without such a rule. Where several match a sensor, the first has its neighbours, and shows its normal.</summary>
    public static Asset? Of(string id, SensorPlan plan) =>
        plan.UnusualRule is { } rule ? new(rule.Rule.Name, plan.Settings.Asset ?? id[..Math.Max(id.LastIndexOf('/'), 0)]) : null;

    /// <summary>Splits sensors into groups of equal size, in order of id, as similar names often mean related signals.</summary>
    public static IEnumerable<string[]> Split(IEnumerable<string> ids)
    {
        var sorted = ids.Order(StringComparer.Ordinal).ToArray();
        var groups = (sorted.Length + NeighbourGroup.MostSignals - 1) / NeighbourGroup.MostSignals;
        return Enumerable.Range(0, groups).Select(i => sorted[(sorted.Length * i / groups)..(sorted.Length * (i + 1) / groups)]);
    }
}
