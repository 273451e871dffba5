using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Running;

/// <summary>The part of a sensor that some <c>while</c> names: it keeps <see cref="RunStates"/> up to date with its readings.</summary>
internal sealed class RunReporter(RunCondition[] conditions, SensorPlan plan, RunStates runs)
{
    private const int StopsKept = 64;
    private const int MostStopsKept = 4096;

    /// <summary>In a backlog, the sensors that follow this one may be many stops behind it for a while.</summary>
    private static readonly long BacklogLasts = TimeSpan.FromMinutes(5).Ticks;

    private StopFinder[] _finders = Array.ConvertAll(conditions, condition => new StopFinder(condition, plan));
    private (long Lag, long KeepUntil) _backlog = (long.MaxValue, 0);

    /// <summary>If so, it is kept through an edit of the configuration, as it knows stops that have left the window.</summary>
    public bool Serves(RunCondition[] wanted, SensorPlan under) => conditions.SequenceEqual(wanted) && plan.Json == under.Json;

    /// <summary>Takes each sample as it is accepted, since one message may hold more than the window does.</summary>
    public void Add(long time, double value)
    {
        foreach (var finder in _finders)
        {
            if (time > finder.Newest)
            {
                finder.Add(time, value);
            }
        }
    }

    /// <summary>Publishes the stops. After a load, it finds them in the window.</summary>
    public void Report(SensorState state, long now)
    {
        var (window, arrivals) = (state.Monitor.Restorer, state.Arrivals);
        if (window.Count == 0)
        {
            return;
        }

        if (window.TimeAt(^1) < _finders[0].Newest)
        {
            // The sensor's clock was set back, and samples have left its window.
            _finders = Array.ConvertAll(conditions, condition => new StopFinder(condition, plan));
        }

        var lag = arrivals.LastSample.Wall - window.TimeAt(^1);
        _backlog = (lag, RunState.CatchesUp(_backlog.Lag, lag) ? now + BacklogLasts : _backlog.KeepUntil);
        var kept = now < _backlog.KeepUntil ? MostStopsKept : StopsKept;
        foreach (var finder in _finders)
        {
            var known = finder.Newest == window.TimeAt(^1) ? window.Count : window.Times.BinarySearch(finder.Newest);
            for (var i = known < 0 ? ~known : known + 1; i < window.Count; i++)
            {
                finder.Add(window.Times[i], window.Values[i]);
            }

            finder.Stops.RemoveRange(0, Math.Max(0, finder.Stops.Count - kept));
            var staleAt = arrivals.Failing ? default : arrivals.UnheardSince?.After(finder.HoldsFor) ?? Moment.Never;
            runs.Publish(new(finder.Condition, [.. finder.Stops], finder.Newest, lag, arrivals.Bridge, staleAt, now));
        }
    }
}
