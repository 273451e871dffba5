using System.Collections.Concurrent;
using TvFleet.Common;
using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Sensors;

/// <summary>The sensors that are active on this silo, and the policy that they follow.</summary>
public sealed class ActiveSensors(Policy policy, ListeningClocks clocks) : IDisposable
{
    private const int SnapshotsAtOnce = 256;

    private readonly ConcurrentDictionary<string, ActiveSensor> _sensors = new();
    private readonly SensorSubset _troubled = new(0, sensor => sensor.HasTrouble);
    private readonly SensorSubset _behind = new(1, sensor => sensor.IsBehind);
    private readonly SensorSubset _alerting = new(2, sensor => sensor.Severity is not null);
    private readonly SensorSubset _withoutHistory = new(3, sensor => sensor.WithoutHistory is not null);
    private readonly DueTable _due = new();
    private readonly SemaphoreSlim _snapshots = new(SnapshotsAtOnce);
    private volatile Policy _policy = policy;
    private volatile SortedSensors _sorted = new(0, []);
    private int _changes;

    /// <summary>Setting it makes every sensor due.</summary>
    public Policy Policy
    {
        get => _policy;
        set
        {
            _policy = value;
            _due.MakeAllDue();
        }
    }

    public int Count => _sensors.Count;

    public IEnumerable<ActiveSensor> All => _sensors.Select(pair => pair.Value);

    /// <summary>Those that are quarantined, or have had only late samples or a wrong clock. Each heartbeat looks at them.</summary>
    public IEnumerable<ActiveSensor> Troubled => _troubled.All;

    public IEnumerable<Alert> ActiveAlerts => _alerting.All.SelectMany(sensor => sensor.Alerts).Where(alert => alert.Active);

    /// <summary>At least those that have <see cref="ActiveSensor.WithoutHistory"/>.</summary>
    public IEnumerable<ActiveSensor> WithoutHistory => _withoutHistory.All;

    /// <summary>The ids of those whose restoration has yet to catch up with their rules.</summary>
    public IEnumerable<string> Behind => _behind.All.Select(sensor => sensor.Id);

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

    public List<string> Due()
    {
        var now = new Dictionary<string, Moment>();
        Moment Now(string bridge) => now.TryGetValue(bridge, out var moment) ? moment : now[bridge] = clocks.Now(bridge);
        return _due.Find(Now("").Wall, sensor => sensor.Policy != _policy || sensor.IsDue(Now(sensor.Bridge)));
    }

    /// <summary>Call it after each change of the listing.</summary>
    internal void Add(ActiveSensor sensor)
    {
        if (sensor.Slot is not { } slot)
        {
            (sensor.Slot, _sensors[sensor.Id]) = (slot = _due.Add(sensor), sensor);
            Interlocked.Increment(ref _changes);
        }

        slot.Set(sensor.MayBeDueFrom);
        if (sensor.Policy != _policy)
        {
            slot.Set(long.MinValue);
        }

        UpdateSubsets(sensor);
    }

    internal void Remove(ActiveSensor sensor)
    {
        if (sensor.Slot is { } slot)
        {
            sensor.Slot = null;
            _due.Remove(slot);
            UpdateSubsets(sensor);
            _sensors.TryRemove(KeyValuePair.Create(sensor.Id, sensor));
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

    private void UpdateSubsets(ActiveSensor sensor)
    {
        _troubled.Update(sensor);
        _behind.Update(sensor);
        _alerting.Update(sensor);
        _withoutHistory.Update(sensor);
    }

    private sealed record SortedSensors(int Changes, ActiveSensor[] All);
}
