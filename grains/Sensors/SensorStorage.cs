using TvFleet.Grains.Alerts;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Format1;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>Keeps a sensor in the store: as log entries, with a snapshot now and then so that recovery stays short.</summary>
internal sealed class SensorStorage(IStateStore store, ListeningClocks clocks, string id)
{
    private const string UnknownBridge = "?";

    private static readonly TimeSpan HistoryPatience = TimeSpan.FromSeconds(1);

    private readonly StateLog _log = new(store, new StateKey(StateKind.Sensor, id));

    // Sensors that start together would otherwise all take their snapshots together.
    private readonly double _shareOfWindow = (1 + Random.Shared.NextDouble()) / 2;
    private int _logged;

    /// <summary>Loading the sensor would mean a replay.</summary>
    public bool HasLog => _logged > 0;

    /// <summary>Null when there is no such sensor. Damaged records are set aside, and the sensor goes on from the rest.</summary>
    /// <param name="plan">For a sensor whose snapshot is damaged.</param>
    /// <param name="whole">False lets a replay leave the restoration out, so that the rules are live sooner.</param>
    public async Task<SensorState?> LoadAsync(SensorPlan plan, bool whole)
    {
        var records = await _log.LoadAsync();
        return !_log.Exists ? null : (whole ? null : OpenForRules(plan, records)) ?? await OpenAsync(plan, records);
    }

    /// <summary>The whole state that a state which is behind was last stored as. The points that its log owed are sent.</summary>
    public async Task<SensorState> CatchUpAsync(SensorPlan plan)
    {
        var version = _log.Version;
        var records = await _log.LoadAsync();
        return _log.Version == version
            ? await OpenAsync(plan, records)
            : throw new IOException($"Sensor '{id}' was changed by another silo. Try again.");
    }

    /// <summary>Whether an entry that a state has taken while it is behind can be stored, or needs the restoration first.</summary>
    /// <remarks>An alert quotes the live value. A log may grow to twice its usual length before it needs a snapshot.</remarks>
    public bool MayOwe(SensorState state, LogEntry entry, OutputBatch outputs) =>
        outputs.Changes.Length == 0 && _logged + entry.Weight < 2 * LongestLog(state);

    /// <summary>Stores an entry that has been applied to the state, together with its outputs.</summary>
    public Task<CommitOutcome> CommitAsync(SensorState state, LogEntry entry, OutputBatch outputs)
    {
        if (state.IsBehind && !MayOwe(state, entry, outputs))
        {
            throw new InvalidOperationException($"Sensor '{id}' must catch up before it stores this entry.");
        }

        _logged += entry.Weight;
        return state.IsBehind ? WriteAsync(state, ChangeKind.Append, (entry with { OwesPoints = true }).ToRecord([]), OutputBatch.Empty)
            : !_log.Exists || _logged >= LongestLog(state) ? SnapshotAsync(state, outputs)
            : WriteAsync(state, ChangeKind.Append, entry.ToRecord(outputs.Changes), outputs);
    }

    public Task<CommitOutcome> SnapshotAsync(SensorState state, OutputBatch outputs)
    {
        _logged = 0;
        return WriteAsync(state, ChangeKind.Snapshot, SensorSnapshot.Of(state), outputs);
    }

    /// <summary>The history's stored chunks. While the store is away there are none, so the sensor can still be looked at.</summary>
    public async Task<StatePart[]> LoadHistoryAsync()
    {
        try
        {
            return await _log.LoadPartsAsync().WaitAsync(HistoryPatience);
        }
        catch (Exception error) when (error is IOException or TimeoutException)
        {
            return [];
        }
    }

    /// <summary>Leaves nothing to replay.</summary>
    public async Task CloseAsync(SensorState state)
    {
        state = state.IsBehind ? await CatchUpAsync(state.Plan) : state;
        await (HasLog ? SnapshotAsync(state, OutputBatch.Empty) : Task.CompletedTask);
    }

    public Task<CommitOutcome> DeleteAsync(OutputBatch outputs) =>
        _log.Exists ? _log.WriteAsync(ChangeKind.Delete, [], outputs) : store.EnqueueAsync(outputs);

    private double LongestLog(SensorState state) => Math.Max(512, state.Plan.Settings.Stream.Window) * _shareOfWindow;

    /// <summary>Packs the window before the wait, in which a thousand sensors would each hold borrowed buffers.</summary>
    private Task<CommitOutcome> WriteAsync(SensorState state, ChangeKind kind, byte[] record, OutputBatch outputs)
    {
        state.Monitor.Restorer.PackWindow();
        return _log.WriteAsync(kind, record, outputs, state.History.TakeUnwritten() is var chunks && !state.IsBehind ? chunks : []);
    }

    /// <summary>Null where there is no replay to spare, or where opening the records needs a new snapshot.</summary>
    private SensorState? OpenForRules(SensorPlan plan, byte[][] records) =>
        records.Length > 1 && Array.ConvertAll(records, RecordFrame.Open) is var readers && readers.All(reader => reader?.Format > 1)
        && Replay(plan, readers, whole: false, []) is var state && !state.AlignRulesWithAlerts()
            ? state
            : null;

    private async Task<SensorState> OpenAsync(SensorPlan plan, byte[][] records)
    {
        records = records.Length > 0 ? records : [[]];
        var (readers, owed) = (Array.ConvertAll(records, RecordFrame.Open), new List<OutputBatch>());
        var (state, report) = readers.Any(reader => reader?.Format == 1)
            ? Format1Sensor.Migrate(id, plan, readers)
            : (Replay(plan, readers, whole: true, owed), null);
        DamagedRecord[] damaged =
            [.. readers.Index().Where(one => one.Item is null).Select(one => Damage(one.Index, records[one.Index], plan))];
        if (damaged.Length > 0)
        {
            report = Repair(state, report ?? new AlertReport());
        }

        // The next replay must start from here, or it would not give the values that this run is about to give, or give points twice.
        if (!state.AlignRulesWithAlerts() && report is null && owed.Count == 0)
        {
            // These were stored with their entries.
            state.History.TakeUnwritten();
            return state;
        }

        var outputs = OutputBatch.Join(owed) with { Records = report is { IsEmpty: false } ? [report.ToRecord()] : [], Damaged = damaged };
        return await SnapshotAsync(state, outputs) == CommitOutcome.Stored
            ? state
            : throw new IOException($"The store did not take the new snapshot of sensor '{id}'.");
    }

    private SensorState Replay(SensorPlan plan, RecordReader?[] records, bool whole, List<OutputBatch> owed)
    {
        var state = records[0] is { } snapshot ? SensorSnapshot.Read(id, snapshot, whole) : new SensorState(id, plan);
        _logged = 0;
        foreach (var reader in records.Skip(1).OfType<RecordReader>())
        {
            var (entry, changes) = LogEntry.Read(reader);
            if (state.Replay(entry, changes) is { } points)
            {
                owed.Add(points);
            }

            _logged += entry.Weight;
        }

        return state;
    }

    private AlertReport Repair(SensorState state, AlertReport report)
    {
        if (state.Arrivals.Bridge.Length == 0)
        {
            // Nothing tells when it was last heard, so its silence starts now.
            state.Replay(new LogEntry.Taken(clocks.Now(UnknownBridge), new SampleBatch(0, UnknownBridge, [])), []);
        }

        const string Why = "The sensor's record of this alert was damaged. It is raised anew if its condition holds.";
        return report with { Reset = new(id, [.. state.Alerts.All.Where(alert => alert.Active).Select(alert => alert.Id)], Why) };
    }

    private DamagedRecord Damage(int index, byte[] record, SensorPlan plan) => new(
        index > 0
            ? $"log entry {index} of sensor '{id}' ({record.Length} bytes): its samples leave the window, "
                + "and miss InfluxDB if they came while the sensor was catching up after a crash"
            : $"the snapshot of sensor '{id}' ({record.Length} bytes): its window is lost, with up to "
                + $"{plan.Settings.Stream.Lag} restored values not yet settled, and its alerts start afresh",
        record);
}
