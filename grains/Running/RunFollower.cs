using TvFleet.Common;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Running;

/// <summary>The part of a sensor that has rules with <c>while</c>: it looks up the stops that go into each log entry.</summary>
internal sealed class RunFollower(string id, SensorPlan plan, RunStates runs)
{
    /// <summary>For the reading that says "stopped" to arrive, when it was sent together with the one that raises.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(3);
    private static readonly long Silent = TimeSpan.FromSeconds(2).Ticks;
    private static readonly TimeSpan ShortBatch = TimeSpan.FromSeconds(1);

    private readonly (string Rule, RunCondition Condition)[] _rules = plan.RunConditionsOf(id);

    // The scheduler reads it from another thread.
    private volatile Position _position = new(long.MinValue, default, []);

    public void Update(SensorState state) => _position = new(
        state.NewestTime ?? state.Arrivals.LastSample.Wall,
        state.Arrivals.LastSample,
        [.. _rules.Select(one => one.Rule).Where(state.Monitor.IsPaused)]);

    /// <summary>A machine has stopped or started since the sensor's last entry.</summary>
    public bool IsDue(Moment now)
    {
        var position = _position;
        var (time, silentAt) = (position.Newest + now.Since(position.Arrived).Ticks, position.SilentAt(now));
        foreach (var (rule, condition) in _rules)
        {
            if (runs.StandsAt(condition, time, silentAt) != position.Paused.Contains(rule))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The lag of a machine that is last known to stand before the batch ends; null if there is none. In a backlog its start may be
    /// on the way, and a fault after that would go unseen, so the batch should wait.
    /// </summary>
    public long? LagOfAwaitedStart(SampleBatch batch)
    {
        if (batch.Readings.Length < 2)
        {
            return null;
        }

        var (first, last) = (batch.Readings.Min(reading => reading.Time), batch.Readings.Max(reading => reading.Time));
        var outlasted = _rules.Where(one => last - first > (one.Condition.Delay + ShortBatch).Ticks);
        return outlasted.Max(one => runs.LagOfStopBefore(one.Condition, last));
    }

    public RuleStops[] StopsFor(LogEntry entry)
    {
        var (position, all) = (_position, Array.Empty<RuleStops>());
        var silentAt = entry is LogEntry.Taken ? null : position.SilentAt(entry.At);
        foreach (var (rule, condition) in _rules)
        {
            all = runs.StopsAfter(rule, condition, position.Newest, silentAt) is { } stops ? [.. all, stops] : all;
        }

        return all;
    }

    /// <summary>
    /// Asks once more before a raise is stored. True if its machine turns out to have stopped, so that the entry must be made again.
    /// Where no answer comes in time, the raise stands.
    /// </summary>
    public async Task<bool> IsOvertakenAsync(LogEntry entry, Alert[] changes, IGrainFactory grains, ILocalSilo silo)
    {
        var raises = (from change in changes
                      join one in _rules on change.Rule equals one.Rule
                      where change is { Active: true, Past: false }
                      let shift = RuleStops.Of(one.Rule, entry.Stops).Shift
                      select (one.Rule, one.Condition, Time: UnixTime.From(change.Time) - shift)).ToArray();
        if (raises.Length == 0)
        {
            return false;
        }

        await AskAsync().WaitAsync(LongestWait).ConfigureAwait(AlertProcessor.IgnoreFailure);
        bool Covered(RuleStops[] all) => raises.Any(raise => RuleStops.Of(raise.Rule, all).Cover(raise.Time));
        return Covered(StopsFor(entry)) && !Covered(entry.Stops);

        async Task AskAsync()
        {
            // Just after a start, the other sensor may not have loaded yet.
            var unknown = raises.Where(raise => !runs.Knows(raise.Condition)).Select(raise => raise.Condition.Sensor).Distinct();
            await Task.WhenAll(unknown.Select(sensor => grains.GetGrain<IManagedSensorGrain>(sensor).RunDueAsync()));
            await Task.Delay(Grace);
            await runs.RefreshAsync(grains, silo);
        }
    }

    /// <param name="Arrived">When the newest sample came.</param>
    private sealed record Position(long Newest, Moment Arrived, string[] Paused)
    {
        /// <summary>The sensor's own time now; null unless it has fallen silent.</summary>
        public long? SilentAt(Moment now) => now.Since(Arrived).Ticks is var silence && silence >= Silent ? Newest + silence : null;
    }
}
