using TvFleet.Core;
using TvFleet.Core.Format1;
using TvFleet.Grains.Alerts;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Format1;

/// <summary>
/// Turns a sensor of format 1 into one of today. Its log holds samples but no alert changes, so it is replayed through the detectors
/// and the handling of silence that wrote it: only they know which alerts users were told of. Frozen.
/// </summary>
internal sealed class Format1Sensor : IMonitorSink
{
    private static readonly TimeSpan ShortSilence = TimeSpan.FromSeconds(5);

    private readonly Format1Admission _admission = new();
    private readonly Arrivals _arrivals = new();
    private readonly Format1Alerts _alerts;
    private readonly Format1History _history = new([], [], []);
    private readonly Format1Monitor _monitor;
    private SensorPlan _plan;
    private LastBatch _lastBatch;
    private string? _sentUnit;
    private bool _settled = true;
    private long _samples;

    private Format1Sensor(string id, SensorPlan plan, BinaryReader? snapshot)
    {
        if (snapshot is null)
        {
            (_plan, _alerts) = (plan, new Format1Alerts(id));
            _monitor = new Format1Monitor(plan.Settings.Stream, plan.AlertRules);
            return;
        }

        _plan = SensorPlan.FromJson(snapshot.ReadString());
        (_sentUnit, _settled, _samples) = (snapshot.ReadOptionalString(), snapshot.ReadBoolean(), snapshot.ReadInt64());
        (_lastBatch, _admission, _arrivals) = (LastBatch.Read(snapshot), Format1Admission.Read(snapshot), Arrivals.Read(snapshot));
        (_history, _alerts) = (Format1History.Read(snapshot), Format1Alerts.Read(snapshot, id));
        _monitor = Format1Monitor.Load(snapshot, _plan.AlertRules);
    }

    private TimeSpan? QuietSilence => _settled
        ? _arrivals.Failing ? null : _monitor.HoldDue
        : _plan.Settings.SettleAfter ?? TimeSpan.FromTicks(Math.Max(ShortSilence.Ticks, 3 * _arrivals.UsualGap.Ticks));

    private TimeSpan? DelaySilence =>
        _settled || _arrivals.Failing ? null : _monitor.DelayDue is var due && due < ShortSilence ? ShortSilence : due;

    /// <param name="plan">For a sensor whose snapshot is damaged.</param>
    /// <param name="records">The snapshot and the log, with null for a damaged record.</param>
    public static (SensorState State, AlertReport? Report) Migrate(string id, SensorPlan plan, RecordReader?[] records)
    {
        var old = new Format1Sensor(id, plan, records[0]);
        foreach (var entry in records.Skip(1).OfType<RecordReader>())
        {
            old.Replay(entry);
        }

        var behind = old._samples > 0 ? old._arrivals.LastSample.Wall - old._monitor.Restorer.Times[^1] : 0;
        var monitor = old._monitor.Upgrade();
        var state = new SensorState(id, old._plan, monitor)
        {
            SentUnit = old._sentUnit,
            Samples = old._samples,
            LastBatch = old._lastBatch,
            Admission = Admission.Read(RecordFrame.Open(RecordWriter.Of(old._admission.Write))!),
            Arrivals = old._arrivals,
            History = old._history.Upgrade(monitor.Restorer),
            Alerts = new SensorAlerts(id, old._alerts.SensorView),
        };

        // After damage the replay may have raised what nobody has heard of, so all that is raised is sent again.
        var report = old._alerts.ToReport(TimeSpan.FromTicks(behind));
        var inDoubt = report.Migrated.ToLookup(one => records.Contains(null) && one.Alert.State == AlertState.Raised);
        return (state, report with { Migrated = [.. inDoubt[false]], Changes = [.. inDoubt[true].Select(one => one.Alert)] });
    }

    void IRestorationSink.Live(long time, double raw, double live) => _history.Live.Add(Residual.Of(live, raw));

    void IRestorationSink.Restored(long time, double raw, double value, double lambda) => _history.Restored.Add(Residual.Of(value, raw));

    void IRestorationSink.LambdaChosen(long time, in LambdaEstimate estimate) => _history.Trace.Add(TracePoint.Of(time, estimate));

    void IMonitorSink.AlertChanged(in AlertChange change) => _alerts.Change(change, _plan.SeverityOf);

    private void Replay(BinaryReader entry)
    {
        var at = Moment.Read(entry);
        _monitor.Unit = _plan.Settings.Unit ?? _sentUnit;
        switch (entry.ReadByte())
        {
            case 1:
                Take(ReadBatch(entry), at);
                break;
            case 2:
                PassTime(at);
                break;
            case 3:
                _plan = SensorPlan.FromJson(entry.ReadString());
                _monitor.Reconfigure(_plan.Settings.Stream, _plan.AlertRules, SensorTime(at), this);
                _settled = _samples == 0;
                break;
            case 4:
                var action = new AlertAction(entry.ReadString(), entry.ReadString(), entry.ReadOptionalString());
                _alerts.Act(entry.ReadBoolean() ? action with { ShelveFor = new(entry.ReadInt64()) } : action, SensorTime(at), at.Wall);
                break;
            case var kind:
                throw new InvalidDataException($"A log entry has the unknown kind {kind}.");
        }
    }

    private void Take(SampleBatch batch, Moment at)
    {
        _sentUnit = batch.Unit ?? _sentUnit;
        _monitor.Unit = _plan.Settings.Unit ?? _sentUnit;
        var (accepted, duplicate, late, missing, failing) = (0, 0, 0, 0, default(bool?));
        _admission.BeginMessage(_monitor.Restorer);
        foreach (var reading in batch.Readings)
        {
            if (!reading.Marks.HasFlag(ReadingMarks.SameMessage))
            {
                _admission.BeginMessage(_monitor.Restorer);
            }

            if (double.IsNaN(reading.Value) || _plan.Settings.Missing.Contains(reading.Value))
            {
                missing += double.IsNaN(reading.Value) ? 0 : 1;
                failing = _admission.IsCurrent(reading) ? true : failing;
                continue;
            }

            switch (_admission.Judge(reading, _monitor.Restorer, out var time))
            {
                case SampleFate.Accepted:
                    _monitor.Add(time, reading.Value, this);
                    (accepted, failing, _settled) = (accepted + 1, false, false);
                    break;
                case SampleFate.Late:
                    late++;
                    break;
                case SampleFate.Duplicate:
                    failing = batch.ReportsOnChange && _admission.IsCurrent(reading) ? false : failing;
                    duplicate++;
                    break;
            }
        }

        _samples += accepted;
        _lastBatch = new LastBatch(batch.Run, batch.Token, new Receipt(BatchOutcome.Stored, accepted, duplicate, late, missing));
        _arrivals.Record(batch, at, _lastBatch.Receipt, failing);
        if (_arrivals.UnheardSince is null)
        {
            _monitor.Heard(at.Wall, this);
        }
    }

    private void PassTime(Moment at)
    {
        var silence = at.Since(_arrivals.LastSample);
        var heldUntil = _samples > 0 ? _monitor.Restorer.Times[^1] + silence.Ticks : at.Wall;
        if (silence >= DelaySilence)
        {
            _monitor.EndDelays(silence, heldUntil, this);
        }

        if (!_settled && silence >= QuietSilence)
        {
            _monitor.Settle(this);
            _settled = true;
        }

        if (_settled && silence >= QuietSilence)
        {
            _monitor.Hold(silence, heldUntil, this);
        }

        if (_arrivals.UnheardSince is { } since && at.HasReached(since.After(_monitor.StaleDue)))
        {
            _monitor.Unheard(at.Since(since), at.Wall, this);
        }

        _alerts.EndShelves(SensorTime(at), at.Wall);
    }

    private long SensorTime(Moment at) =>
        _samples == 0 ? at.Wall : Math.Min(at.Wall, _monitor.Restorer.Times[^1] + at.Since(_arrivals.LastSample).Ticks);

    private static SampleBatch ReadBatch(BinaryReader reader) => new(
        Run: reader.ReadInt64(),
        Token: reader.ReadInt64(),
        Bridge: reader.ReadString(),
        Unit: reader.ReadOptionalString(),
        ReportsOnChange: reader.ReadBoolean(),
        Readings: reader.ReadEach(from => new Reading(from.ReadInt64(), from.ReadDouble(), (ReadingMarks)from.ReadByte())));
}
