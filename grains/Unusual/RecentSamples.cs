using TvFleet.Core;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Unusual;

/// <summary>
/// What a sensor has for the group of its neighbours. It holds the few stored samples that the group has yet to take, as calling the
/// sensor for those would cost more than judging them. The sensor's grain writes it, and any thread may read it.
/// </summary>
internal sealed class RecentSamples(string id, SensorPlan plan)
{
    /// <summary>More are left in the window: they are worth a call.</summary>
    private const int Most = 64;

    private readonly Lock _lock = new();
    private readonly RunCondition? _condition = plan.UnusualRule!.While?.For(plan.UnusualRule.Match, id);

    // Every sample after _completeAfter. Null until the group asks, and again once it has let too many wait.
    private List<(long Time, double Value)>? _samples;
    private long _completeAfter;

    // The sensor as of its last commit.
    private SensorMonitor? _monitor;
    private long _accepted;
    private long _newest = long.MinValue;
    private long _arrived;
    private double _usualGap;
    private (long? Since, int Accepted, bool IsOffNeighbours) _normal;

    public SensorPlan Plan => plan;

    public Asset Asset { get; } = Asset.Of(id, plan)!;

    /// <summary>Call it after each commit. It may unpack the window.</summary>
    public void Update(SensorState state, in Normal normal)
    {
        var (window, added) = (state.Monitor.Restorer, state.Samples - _accepted);
        lock (_lock)
        {
            // A new monitor may have other samples, as after a clock was set back.
            if (_samples is null || state.Monitor != _monitor || added > Math.Min(window.Count, Most - _samples.Count))
            {
                _samples = null;
            }

            for (var back = (int)added; back > 0 && _samples is not null; back--)
            {
                _samples.Add((window.TimeAt(^back), window.ValueAt(^back)));
            }

            (_monitor, _accepted, _newest) = (state.Monitor, state.Samples, state.NewestTime ?? long.MinValue);
            (_arrived, _usualGap) = (state.Arrivals.LastSample.Wall, window.UsualGap);
            _normal = (normal.Since, normal.AcceptedNeighbours, normal.IsOffNeighbours);
        }
    }

    /// <summary>The samples after a time, or null if only the window reaches back so far. It lets go of the earlier ones.</summary>
    public SharedSamples? After(long after, long wall, RunStates runs)
    {
        lock (_lock)
        {
            if (_samples is null)
            {
                (_samples, _completeAfter) = ([], _newest);
            }

            if (after < _completeAfter)
            {
                return null;
            }

            var taken = 0;
            for (; taken < _samples.Count && _samples[taken].Time <= after; taken++)
            {
                _completeAfter = _samples[taken].Time;
            }

            _samples.RemoveRange(0, taken);
            var (times, values) = (new long[_samples.Count], new double[_samples.Count]);
            for (var i = 0; i < times.Length; i++)
            {
                (times[i], values[i]) = _samples[i];
            }

            return Share(times, values, after, completeFrom: long.MinValue, wall, runs);
        }
    }

    /// <summary>The samples after a time from the sensor's window, which this unpacks. Only its grain may call it.</summary>
    public SharedSamples FromWindow(SensorState state, long after, long wall, RunStates runs)
    {
        var window = state.Monitor.Restorer;
        var first = window.Times.BinarySearch(after) is var at && at < 0 ? ~at : at + 1;
        var oldest = window.Count > 0 ? window.Times[0] : long.MinValue;
        var completeFrom = state.Samples > window.Count || _normal.Since < oldest ? oldest : long.MinValue;
        return Share(window.Times[first..].ToArray(), window.Values[first..].ToArray(), after, completeFrom, wall, runs);
    }

    private SharedSamples Share(long[] times, double[] values, long after, long completeFrom, long wall, RunStates runs)
    {
        if (_condition is not null)
        {
            runs.StopsAfter(Asset.Rule, _condition, after, silentAt: null)?.Blank(times, values);
        }

        return _newest == long.MinValue ? SharedSamples.None : new(
            times,
            values,
            _newest,
            completeFrom,
            TimeSpan.FromSeconds(_usualGap),
            TimeSpan.FromTicks(wall - _arrived),
            _normal.Since,
            _normal.Accepted,
            _normal.IsOffNeighbours);
    }
}
