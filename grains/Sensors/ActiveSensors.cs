using System.Collections.Concurrent;
using TvFleet.Common;

namespace TvFleet.Grains.Sensors;

/// <summary>The sensors that are active on this silo, and the policy that they follow.</summary>
public sealed class ActiveSensors(Policy policy, ListeningClocks clocks) : IDisposable
{
    private const int SnapshotsAtOnce = 256;

    private readonly ConcurrentDictionary<string, ActiveSensor> _sensors = new();
    private readonly ConcurrentDictionary<ActiveSensor, bool> _troubled = new();
    private readonly ConcurrentDictionary<ActiveSensor, bool> _behind = new();
    private readonly SemaphoreSlim _snapshots = new(SnapshotsAtOnce);
    private volatile Policy _policy = policy;
    private volatile SortedSensors _sorted = new(0, []);
    private int _changes;

    /// <summary>Setting it makes every sensor due.</summary>
    public Policy Policy
    {
        get => _policy;
        set => _policy = value;
    }

    public int Count => _sensors.Count;

    public IEnumerable<ActiveSensor> All => _sensors.Select(pair => pair.Value);

    /// <summary>Those that are quarantined, or have had only late samples or a wrong clock. Each heartbeat looks at them.</summary>
    public IEnumerable<ActiveSensor> Troubled => _troubled.Select(pair => pair.Key);

    /// <summary>The ids of those whose restoration has yet to catch up with their rules.</summary>
    public IEnumerable<string> Behind => _behind.Select(pair => pair.Key.Id);

    public int BehindCount => _behind.Count;

    /// <summary>In natural order of id.</summary>
    public ActiveSensor[] Sorted
    {
        get
        {
            var (changes, sorted) = (Volatile.Read(ref _changes), _sorted);
            if (sorted.Changes != changes)
            {
                _sorted = sorted = new SortedSensors(changes, [.. All.OrderBy(sensor => sensor.Id, NaturalOrder.Instance)]);
            }

            return sorted.All;
        }
    }

    public bool Contains(string id) => _sensors.ContainsKey(id);

    public ActiveSensor? Find(string id) => _sensors.GetValueOrDefault(id);

    public void Dispose() => _snapshots.Dispose();

    public string[] Due()
    {
        var now = new Dictionary<string, Moment>();
        Moment Now(string bridge) => now.TryGetValue(bridge, out var moment) ? moment : now[bridge] = clocks.Now(bridge);
        var (due, wall) = (new List<string>(), Now("").Wall);
        foreach (var (id, sensor) in _sensors)
        {
            if (sensor.Policy != _policy || (sensor.MayBeDue(wall) && sensor.IsDue(Now(sensor.Bridge))))
            {
                due.Add(id);
            }
        }

        return [.. due];
    }

    /// <summary>Call it after each change of the listing.</summary>
    internal void Add(ActiveSensor sensor)
    {
        if (sensor.Troubled != sensor.HasTrouble)
        {
            sensor.Troubled = sensor.HasTrouble;
            _ = sensor.Troubled ? _troubled.TryAdd(sensor, true) : _troubled.TryRemove(sensor, out _);
        }

        if (sensor.ListedBehind != sensor.IsBehind)
        {
            sensor.ListedBehind = sensor.IsBehind;
            _ = sensor.ListedBehind ? _behind.TryAdd(sensor, true) : _behind.TryRemove(sensor, out _);
        }

        if (!sensor.Listed)
        {
            (_sensors[sensor.Id], sensor.Listed) = (sensor, true);
            Interlocked.Increment(ref _changes);
        }
    }

    internal void Remove(ActiveSensor sensor)
    {
        (sensor.Listed, sensor.Troubled, sensor.ListedBehind) = (false, false, false);
        _behind.TryRemove(sensor, out _);
        _troubled.TryRemove(sensor, out _);
        if (_sensors.TryRemove(KeyValuePair.Create(sensor.Id, sensor)))
        {
            Interlocked.Increment(ref _changes);
        }
    }

    /// <summary>Lets a few sensors at a time take their last snapshot. All at once would double the memory in use.</summary>
    internal async Task InTurnAsync(Func<Task> snapshot, CancellationToken cancel)
    {
        await _snapshots.WaitAsync(cancel);
        try
        {
            await snapshot();
        }
        finally
        {
            _snapshots.Release();
        }
    }

    private sealed record SortedSensors(int Changes, ActiveSensor[] All);
}
