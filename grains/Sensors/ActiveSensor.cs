using TvFleet.Grains.Contracts;
using TvFleet.Grains.Running;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Sensors;

/// <summary>
/// What a silo can tell about a sensor without calling it. Only the grain writes it; a torn read costs one needless call.
/// </summary>
public sealed class ActiveSensor(string id)
{
    public string Id => id;

    public string? Description { get; private set; }

    public Alert[] Alerts { get; private set; } = [];

    /// <summary>The severity of the worst active alert.</summary>
    public string? Severity { get; private set; }

    /// <summary>What the fleet's list can be sorted by. All are NaN before the first sample.</summary>
    public (double Value, double Noise, double Time) Newest { get; private set; } = (double.NaN, double.NaN, double.NaN);

    public long OnlyLateUntil { get; private set; }

    public long WrongClockUntil { get; private set; }

    /// <summary>Where it is judged by its neighbours; null without an <c>unusual</c> rule.</summary>
    public Asset? Asset => Recent?.Asset;

    /// <summary>Its plan, while its <c>unusual</c> rule is learning and its history has yet to be looked at.</summary>
    public SensorPlan? WithoutHistory { get => field is { } plan && plan.UnusualRule != HistoryTriedFor ? plan : null; private set; }

    /// <summary>The rule for which its history was last looked at. Whoever looks writes it.</summary>
    public FleetRule? HistoryTriedFor { get; set; }

    /// <summary>Changes when something was done to its normal that its neighbours must follow.</summary>
    public int NormalMark { get; private set; }

    /// <summary>Why it cannot run; null when it runs.</summary>
    public string? Quarantined { get; internal set; }

    /// <summary>The policy that the sensor was last checked against. Without one it is due.</summary>
    internal Policy? Policy
    {
        get;
        set
        {
            field = value;
            if (value is null)
            {
                Slot?.Set(long.MinValue);
            }
        }
    }

    internal string Bridge { get; private set; } = "";

    /// <summary>A quarantined sensor has none.</summary>
    internal Deadlines Deadlines { get => Quarantined is null ? field : Deadlines.None; private set; }

    /// <summary>Null unless a rule has a <c>while</c>.</summary>
    internal RunFollower? Follower { get => Quarantined is null ? field : null; set; }

    /// <summary>Null without an <c>unusual</c> rule.</summary>
    internal RecentSamples? Recent { get; private set; }

    internal DueTable.Slot? Slot { get; set; }

    internal bool Listed => Slot is not null;

    /// <summary>A bit for each <see cref="SensorSubset"/> that it is in.</summary>
    internal int Subsets { get; set; }

    internal SensorGrain? Local { get; init; }

    /// <summary>Its rules are live, and its restoration has yet to catch up.</summary>
    internal bool IsBehind { get => field && Quarantined is null; private set; }

    internal bool HasTrouble => Quarantined is not null || OnlyLateUntil != 0 || WrongClockUntil != 0;

    /// <summary>The wall time before which <see cref="IsDue"/> is false. A machine may stop at any time.</summary>
    internal long MayBeDueFrom => Follower is null ? Math.Min(Deadlines.Silence.Wall, Deadlines.Forget.Wall) : long.MinValue;

    /// <inheritdoc cref="SensorGrain.TakeDirectlyAsync"/>
    public Task<Receipt?>? TakeAsync(SampleBatch batch) => Local?.TakeDirectlyAsync(batch);

    internal bool IsDue(Moment now) => Deadlines.IsDue(now) || Follower?.IsDue(now) == true;

    internal void Update(SensorState state)
    {
        (Bridge, Deadlines, OnlyLateUntil) = (state.Arrivals.Bridge, state.Deadlines, state.Arrivals.OnlyLateUntil);
        (Quarantined, WrongClockUntil) = (null, state.Clock.WrongUntil);
        (Description, IsBehind) = (state.Plan.Settings.Description, state.IsBehind);
        Follower?.Update(state);
        var normal = state.Plan.UnusualRule is { } rule ? state.Monitor.NormalOf(rule.Rule.Name) : default;
        var recent = state.Plan.UnusualRule is null ? null : Recent?.Plan == state.Plan ? Recent : new(id, state.Plan);
        recent?.Update(state, normal);
        Recent = recent;
        WithoutHistory = normal.TakesHistory && state.Samples > 0 ? state.Plan : null;
        NormalMark = HashCode.Combine(normal.Since, normal.AcceptedNeighbours);
        if (state.Monitor.Restorer is { Count: > 0 } window)
        {
            Newest = (window.Live, window.Noise, window.TimeAt(^1));
        }

        if (Alerts != state.Alerts.All)
        {
            (Alerts, Severity) = (state.Alerts.All, SensorViewer.WorstSeverity(state.Alerts.All));
        }
    }
}
