using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Running;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>Everything that one sensor knows, and how each log entry changes it. No I/O and no clock.</summary>
internal sealed class SensorState(string id, SensorPlan plan, SensorMonitor monitor)
{
    /// <summary>Those of the entry that is being applied.</summary>
    private RuleStops[] _stops = [];

    /// <summary>Worked out with each new entry. After its commit, the rules have left the processor's cache.</summary>
    private Deadlines? _deadlines;

    public SensorState(string id, SensorPlan plan)
        : this(id, plan, new SensorMonitor(plan.Settings.Stream, plan.AlertRules))
    {
    }

    public string Id => id;

    public SensorPlan Plan { get; private set; } = plan;

    public SensorMonitor Monitor { get; private set; } = monitor;

    public Admission Admission { get; init; } = new();

    public DeviceClock Clock { get; init; } = new();

    public Backfill Backfill { get; init; } = new();

    public Arrivals Arrivals { get; init; } = new();

    public History History { get; init; } = new();

    public SensorAlerts Alerts { get; init; } = new(id, []);

    /// <summary>What a later version put into the snapshot, and gets back.</summary>
    public Section[] UnknownSections { get; init; } = [];

    /// <summary>Null unless some <c>while</c> names this sensor.</summary>
    public RunReporter? Reporter { get; set; }

    public LastBatch LastBatch { get; set; }

    /// <summary>How many it has ever accepted.</summary>
    public long Samples { get; set; }

    /// <summary>The unit that the device last sent.</summary>
    public string? SentUnit { get; set; }

    /// <summary>Its rules are up to date, but it was loaded without its restoration, and gives no points.</summary>
    public bool IsBehind { get; init; }

    public long? NewestTime => Monitor.Restorer.Count > 0 ? Monitor.Restorer.TimeAt(^1) : null;

    public string? Unit => Plan.Settings.Unit ?? SentUnit;

    public Deadlines Deadlines => _deadlines ?? new(
        Arrivals.LastSample.After(Monitor.NextSilence(SilenceTerms)).OrSooner(HeldBackDue).OrSooner(Backfill.Due),
        Arrivals.LastContact.After(Plan.Settings.ForgetAfter));

    private Moment HeldBackDue => Admission.HeldBack is null ? Moment.Never : Arrivals.LastContact.After(Admission.HoldTime);

    private SilenceTerms SilenceTerms => Arrivals.SilenceTerms(Plan.Settings.SettleAfter);

    public OutputBatch Apply(LogEntry entry)
    {
        var outputs = Run(entry, new SensorSink(this, decidesAlerts: true, entry.At.Wall) { Repeats = IsBehind });
        _deadlines = Deadlines;
        return outputs;
    }

    /// <summary>
    /// Rebuilds what the entry did to the restorer and the rules. Its alert changes are facts, and are not decided again.
    /// </summary>
    /// <returns>The points that it still owes; null unless it was stored without them.</returns>
    public OutputBatch? Replay(LogEntry entry, Alert[] changes)
    {
        var owes = entry.OwesPoints && !IsBehind;
        var outputs = Run(entry, new SensorSink(this, decidesAlerts: false) { Repeats = !owes });
        foreach (var change in changes.Where(change => !change.Past))
        {
            Alerts.Apply(change);
        }

        return owes ? outputs with { Changes = [] } : null;
    }

    /// <summary>
    /// After a replay through other detectors than wrote the log, a rule may disagree with its recorded alert. The record wins,
    /// so that any change from here on is an ordinary one, and is notified. True if a rule disagreed.
    /// </summary>
    public bool AlignRulesWithAlerts()
    {
        _deadlines = null;
        var disagreeing = Array.FindAll(Plan.AlertRules, rule => Monitor.IsRaised(rule.Name) != (Alerts.ActiveOf(rule.Name) is not null));
        Array.ForEach(disagreeing, rule => Monitor.SetRaised(rule.Name, !Monitor.IsRaised(rule.Name)));
        return disagreeing.Length > 0;
    }

    /// <summary>The last points of a sensor that is being forgotten.</summary>
    public OutputBatch SettleAll()
    {
        var sink = new SensorSink(this, decidesAlerts: false);
        Monitor.Restorer.Settle(sink);
        return sink.Outbox.Seal();
    }

    /// <summary>A silent sensor's last reading may be days old. What a start or a stop then decides has the machine's time.</summary>
    public long TimeOf(in AlertChange change, long? now) =>
        Math.Max(change.Time, Math.Min(now ?? change.Time, change.Time + RuleStops.Of(change.Rule, _stops).Shift));

    public void Add(long time, double value, SensorSink sink)
    {
        FollowStops(time, sink);
        time = Math.Max(time, NewestTime + 1 ?? time);
        Monitor.Add(time, value, sink);
        Reporter?.Add(time, value);
        Samples++;
    }

    public void AddHeldBack(SensorSink sink)
    {
        if (Admission.HeldBack is { } value)
        {
            Admission.HeldBack = null;
            Add(Admission.NewestAsSent, value, sink);
        }
    }

    /// <summary>Takes the samples from a time on out of the window, by running the others again. Alerts stay as they are.</summary>
    public void Rewind(long time, SensorSink sink)
    {
        AddHeldBack(sink);
        var window = Monitor.Restorer;
        window.Settle(sink);
        var kept = window.Times.BinarySearch(time) is var at && at < 0 ? ~at : at;
        Admission.Rewind(window, kept);
        RunAgain(kept, value => value);
    }

    /// <summary>Makes a new monitor from the window's first samples. Alerts, and what has been learned, stay as they are.</summary>
    private void RunAgain(int count, Func<double, double> convert)
    {
        var (old, window) = (Monitor, Monitor.Restorer);
        Monitor = new SensorMonitor(Plan.Settings.Stream, Plan.AlertRules) { Unit = Unit };
        History.Clear();
        Monitor.Restorer.DeclaredDiscrete = window.DeclaredDiscrete;

        var quiet = new SensorSink(this, decidesAlerts: false) { Repeats = true };
        for (var i = 0; i < count; i++)
        {
            if (convert(window.ValueAt(i)) is var value && !double.IsNaN(value))
            {
                Monitor.Add(window.TimeAt(i), value, quiet);
            }
        }

        Monitor.Restorer.Settle(quiet);
        Array.ForEach(Plan.AlertRules, rule => Monitor.SetRaised(rule.Name, old.IsRaised(rule.Name)));
        foreach (var rule in Plan.AlertRules.Where(rule => rule.Kind == RuleKind.Unusual))
        {
            Monitor.LoadNormal(rule.Name, old.SaveNormal(rule.Name));
        }
    }

    /// <summary>Converts the window, or the rules would judge old numbers against new limits, and take the edit for a step.</summary>
    private void Rescale(SensorSettings next, Moment at, SensorSink sink)
    {
        AddHeldBack(sink);
        Monitor.Restorer.Settle(sink);
        RunAgain(Monitor.Restorer.Count, value => next.ValueOf(Plan.Settings.SentAs(value)));
        foreach (var rule in Plan.AlertRules.Where(rule => rule.Kind == RuleKind.Unusual))
        {
            Monitor.ForgetNormal(rule.Name, Math.Min(at.Wall, TimeAt(at)), sink);
        }
    }

    private OutputBatch Run(LogEntry entry, SensorSink sink)
    {
        (Monitor.Unit, _stops, _deadlines) = (Unit, entry.Stops, null);
        switch (entry)
        {
            case LogEntry.Taken(var at, var batch):
                Take(batch, at, sink);
                break;
            case LogEntry.Silence(var at):
                PassTime(at, sink);
                break;
            case LogEntry.Replanned(var at, var next):
                Replan(next, at, sink);
                break;
            case LogEntry.NormalChanged(var at, var change) when Array.Exists(Plan.AlertRules, rule => rule.Name == change.Rule):
                change.ApplyTo(Monitor, NewestTime ?? at.Wall, sink);
                break;
        }

        return sink.Outbox.Seal();
    }

    private void Take(SampleBatch batch, Moment at, SensorSink sink)
    {
        SentUnit = batch.Unit ?? SentUnit;
        Monitor.Unit = Unit;
        var intake = new BatchIntake(this, batch, at, sink);
        intake.Run();
        LastBatch = new LastBatch(batch.Run, batch.Token, intake.Receipt);
        Arrivals.Record(batch, at, intake.Receipt, intake.Failing);
        if (Arrivals.UnheardSince is null)
        {
            Monitor.Heard(at.Wall, sink);
        }
    }

    private void PassTime(Moment at, SensorSink sink)
    {
        if (at.HasReached(HeldBackDue))
        {
            AddHeldBack(sink);
        }

        if (at.HasReached(Backfill.Due))
        {
            Backfill.Finish(this, sink.Outbox);
        }

        FollowStops(TimeAt(at), sink);
        Monitor.Advance(SilenceTerms, at.Since(Arrivals.LastSample), at.Wall, sink);
    }

    /// <summary>By the sensor's own clock, had that run on through its silence. Time without a bridge is left out.</summary>
    private long TimeAt(Moment at) => NewestTime + at.Since(Arrivals.LastSample).Ticks ?? at.Wall;

    private void FollowStops(long time, SensorSink sink)
    {
        foreach (var rule in Plan.RulesWithWhile)
        {
            RuleStops.Of(rule, _stops).Follow(Monitor, time, sink);
        }
    }

    private void Replan(SensorPlan next, Moment at, SensorSink sink)
    {
        if ((next.Settings.Scale ?? 1, next.Settings.Offset ?? 0) != (Plan.Settings.Scale ?? 1, Plan.Settings.Offset ?? 0))
        {
            Rescale(next.Settings, at, sink);
        }

        Plan = next;
        Monitor.Unit = Unit;

        // By the sensor's clock, so that a clear on a replayed recording stays beside its samples.
        Monitor.Reconfigure(next.Settings.Stream, next.AlertRules, Math.Min(at.Wall, TimeAt(at)), sink);
        foreach (var rule in next.Rules.Where(rule => rule.While is null))
        {
            Monitor.SetPaused(rule.Rule.Name, false, TimeAt(at), sink);
        }
    }
}
