using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;

namespace TvFleet.Grains.Sensors;

/// <summary>Takes what the mathematics gives during one change to the sensor's history, its alerts and the outbox.</summary>
/// <param name="decidesAlerts">False in a replay, where the log has the alert changes.</param>
/// <param name="now">Given, an alert that is raised on an old sample says how old that is.</param>
internal sealed class SensorSink(SensorState state, bool decidesAlerts, long? now = null) : IMonitorSink
{
    public Outbox Outbox { get; } = new(state.Id);

    /// <summary>True where the points have been written before, or will be later, so that packing them again would be wasted.</summary>
    public bool Repeats { get; init; }

    private Outbox? NewPoints => Repeats ? null : Outbox;

    public void Live(long time, double raw, double live)
    {
        state.History.AddLive(Residual.Of(live, raw));
        NewPoints?.Sample(time, raw, live);
    }

    public void Restored(long time, double raw, double value, double lambda)
    {
        state.History.AddRestored(Residual.Of(value, raw), state.Monitor.Restorer.Options.Window);
        NewPoints?.Restored(time, value);
    }

    public void LambdaChosen(long time, in LambdaEstimate estimate)
    {
        state.History.AddChoice(TracePoint.Of(time, estimate));
        NewPoints?.Lambda(time, estimate);
    }

    public void AlertChanged(in AlertChange change)
    {
        if (!decidesAlerts)
        {
            return;
        }

        var timed = change with { Time = state.TimeOf(change, now) };
        if (change.Raised)
        {
            var age = TimeSpan.FromTicks(now - timed.Time ?? 0);
            var text = age.TotalMinutes < 1 ? change.Text : $"{change.Text} (in data that is {DurationText.Roughly(age)} old)";
            var onset = AlertOnset.Of(timed, state.Plan.AlertRules, state.Monitor.Restorer);
            state.Alerts.Raise(timed with { Text = text }, state.Plan.SeverityOf(change.Rule), Outbox, state.Plan.Settings, onset);
        }
        else
        {
            state.Alerts.Clear(timed, Outbox);
        }
    }
}
