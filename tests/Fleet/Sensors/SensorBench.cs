using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;

namespace TvFleet.Fleet.Tests.Sensors;

/// <summary>One sensor's state under clocks that the test moves, with all that it has put out.</summary>
internal sealed class SensorBench(SensorPlan plan) : IPointSink
{
    public const long Second = TimeSpan.TicksPerSecond;
    public const long T0 = 1_772_445_600 * Second;

    private readonly Dictionary<int, StatePart> _chunks = [];
    private long _token;

    public SensorBench(params AlertRule[] rules)
        : this(Plan(new SensorSettings(), rules))
    {
    }

    public SensorState State { get; private set; } = new("tank", plan);

    public Moment Now { get; private set; } = new(T0, T0);

    public List<(string Measurement, long Time, double Value)> Points { get; } = [];

    /// <summary>The raises and clears that it has reported.</summary>
    public List<Alert> Changes { get; } = [];

    public List<Reading> Sent { get; } = [];

    public List<LogEntry> Entries { get; } = [];

    /// <summary>What a store would hold of its history.</summary>
    public StatePart[] Chunks => [.. _chunks.Values];

    public static SensorPlan Plan(SensorSettings settings, params AlertRule[] rules) =>
        new(settings, [.. rules.Select(rule => new FleetRule("#", "warning", rule))]);

    public IEnumerable<(long Time, double Value)> In(string measurement) =>
        Points.Where(point => point.Measurement == measurement).Select(point => (point.Time, point.Value));

    /// <summary>One message.</summary>
    public Receipt Send(params (long Time, double Value)[] readings) =>
        Take([.. readings.Select(
            (reading, i) => new Reading(reading.Time, reading.Value, i > 0 ? ReadingMarks.SameMessage : ReadingMarks.None))]);

    /// <summary>A bare value, a second after the last.</summary>
    public Receipt Arrive(double value, bool onChange = false)
    {
        Pass(1);
        return Take([new Reading(Now.Wall, value, ReadingMarks.StampedOnArrival)], onChange);
    }

    public Receipt Take(Reading[] readings, bool onChange = false)
    {
        Sent.AddRange(readings);
        Apply(new LogEntry.Taken(Now, new SampleBatch(++_token, "bridge", readings, ReportsOnChange: onChange)));
        return State.LastBatch.Receipt;
    }

    public void Pass(double seconds, bool listening = true)
    {
        Now = new Moment(Now.Wall + (long)(seconds * Second), Now.Listened + (listening ? (long)(seconds * Second) : 0));
        if (State.Arrivals.Bridge.Length > 0 && State.Deadlines.IsDue(Now))
        {
            Apply(new LogEntry.Silence(Now));
            Assert.False(State.Deadlines.IsDue(Now), "The sensor would be called for ever.");
        }
    }

    /// <summary>Through its stored form.</summary>
    public void Apply(LogEntry entry)
    {
        var outputs = State.Apply(LogEntry.Read(RecordFrame.Open(entry.ToRecord([]))!).Entry);
        Entries.Add(entry);
        Array.ForEach(State.History.TakeUnwritten(), chunk => _chunks[chunk.Slot] = chunk);
        Changes.AddRange(outputs.Changes);
        Assert.Equal(outputs.PointCount, outputs.PointCount == 0 ? 0 : PointRecord.Read(RecordFrame.Open(outputs.Points)!, this));
    }

    public SensorBench Settled()
    {
        Pass(60);
        return this;
    }

    public void Restart() => State = SensorSnapshot.Read(State.Id, RecordFrame.Open(SensorSnapshot.Of(State))!);

    void IPointSink.Sensor(string id) => Assert.Equal(State.Id, id);

    void IPointSink.Sample(long time, double raw, double live) => Points.AddRange(("samples", time, raw), ("live", time, live));

    void IPointSink.Restored(long time, double value) => Points.Add(("restored", time, value));

    void IPointSink.Lambda(long time, in LambdaEstimate estimate) => Points.Add(("lambda", time, estimate.Used));

    void IPointSink.Late(long time, double raw) => Points.Add(("late", time, raw));

    void IPointSink.Backfill(long time, double raw, double value) => Points.Add(("backfill", time, value));

    void IPointSink.Alert(long time, Alert change) => Assert.Fail("The alert grain writes these, not a sensor.");
}
