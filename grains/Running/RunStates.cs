using System.Collections.Concurrent;
using TvFleet.Common;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Running;

/// <summary>What one sensor says of its machine, under one condition.</summary>
/// <param name="Newest">The time of the sensor's last sample.</param>
/// <param name="Lag">How far the wall was ahead of the sensor's clock at its last sample.</param>
/// <param name="StaleAt">When a stop that has not ended stops counting, on the clock of <paramref name="Bridge"/>.</param>
/// <param name="Written">By the wall of the sensor's silo.</param>
[GenerateSerializer, Immutable, Alias("RunState")]
public sealed record RunState(RunCondition Condition, Stop[] Stops, long Newest, long Lag, string Bridge, Moment StaleAt, long Written)
{
    /// <summary>Between two lags, the sensor's samples have run ahead of the wall, as those of a backlog do.</summary>
    public static bool CatchesUp(long earlierLag, long lag) => lag + TimeSpan.TicksPerSecond < earlierLag;

    /// <summary>How far the clock of a silent sensor is behind this one's. Zero for a sensor that is not silent.</summary>
    internal long ShiftTo(long? silentAt, Moment now) => Math.Max(0, now.Wall - Lag - silentAt ?? 0);
}

/// <summary>
/// This silo's copy of which machines run. Nothing is stored: the sensors that tell it work it out from their windows when they load.
/// </summary>
public sealed class RunStates(ListeningClocks clocks, TimeProvider clock)
{
    /// <summary>Covers a slow answer and the difference between two silos' clocks.</summary>
    private static readonly long Overlap = TimeSpan.FromSeconds(5).Ticks;

    private readonly ConcurrentDictionary<RunCondition, RunState> _states = new();
    private readonly ConcurrentDictionary<string, long> _askedAt = new();

    public bool Knows(RunCondition condition) => _states.ContainsKey(condition);

    /// <summary>The lag of a machine that stands, if its sensor has not yet reached <paramref name="time"/>.</summary>
    public long? LagOfStopBefore(RunCondition condition, long time) =>
        _states.GetValueOrDefault(condition) is { Stops: [.., { Until: long.MaxValue }] } state && state.Newest < time ? state.Lag : null;

    /// <summary>The stops that end after a time, by the clock of the sensor that tells them. Null if there are none.</summary>
    /// <param name="silentAt">For a silent sensor, its own time now. The stops are moved onto its clock if that is behind.</param>
    public RuleStops? StopsAfter(string rule, RunCondition condition, long time, long? silentAt)
    {
        if (!_states.TryGetValue(condition, out var state) || state.Stops is [])
        {
            return null;
        }

        var now = clocks.Now(state.Bridge);
        var shift = state.ShiftTo(silentAt, now);
        Stop[] stops = state.Stops[^1].Until - shift <= time ? [] :
        [
            .. from stop in state.Stops
               where stop.Until == long.MaxValue ? !now.HasReached(state.StaleAt) : stop.Until - shift > time
               select new Stop(stop.From - shift, stop.Until == long.MaxValue ? stop.Until : stop.Until - shift),
        ];
        return stops is [] ? null : new(rule, stops, shift);
    }

    /// <summary>Whether one of <see cref="StopsAfter"/> covers the time. It allocates nothing.</summary>
    public bool StandsAt(RunCondition condition, long time, long? silentAt)
    {
        if (!_states.TryGetValue(condition, out var state) || state.Stops is [])
        {
            return false;
        }

        var now = clocks.Now(state.Bridge);
        var shifted = time + state.ShiftTo(silentAt, now);
        for (var i = state.Stops.Length - 1; i >= 0 && shifted < state.Stops[i].Until; i--)
        {
            if (state.Stops[i].From <= shifted)
            {
                return state.Stops[i].Until != long.MaxValue || !now.HasReached(state.StaleAt);
            }
        }

        return false;
    }

    public void Publish(RunState state) => _states[state.Condition] = state;

    public void Withdraw(RunCondition condition) => Publish(new(condition, [], 0, 0, "", default, clock.UnixNow()));

    public RunState[] WrittenSince(long wall) => [.. _states.Select(pair => pair.Value).Where(state => state.Written >= wall)];

    /// <summary>Fetches what the other silos have learned. One that does not answer is asked again the next time.</summary>
    public Task RefreshAsync(IGrainFactory grains, ILocalSilo silo) =>
        silo.Members is { Length: > 1 } members ? Task.WhenAll(members.Select(member => FetchAsync(grains, member))) : Task.CompletedTask;

    private async Task FetchAsync(IGrainFactory grains, string member)
    {
        var now = clock.UnixNow();
        foreach (var state in await grains.GetGrain<INodeGrain>(member).RunStatesAsync(_askedAt.GetValueOrDefault(member) - Overlap))
        {
            _states.AddOrUpdate(state.Condition, state, (_, known) => state.Written > known.Written ? state : known);
        }

        _askedAt[member] = now;
    }
}
