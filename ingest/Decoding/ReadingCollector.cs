using System.Text;
using TvFleet.Grains.Contracts;
using TvFleet.Ingest.Decoding.Json;
using static System.FormattableString;

namespace TvFleet.Ingest.Decoding;

/// <summary>Takes the readings that a decoder finds, under <see cref="Path"/>, and holds them to the route and the limits.</summary>
internal sealed class ReadingCollector(DecodedMessage message, LimitOptions limits, ClockWatch clocks)
{
    private const int LongestUnit = 40;

    // By id before renaming; null for a sensor that is excluded.
    private Dictionary<string, SensorReadings?> _sensors = [];

    // The latest addition to them, which in a batch is asked for again and again.
    private (string? Id, SensorReadings? Sensor) _last;

    public DecodedMessage Message { get; } = message;

    public LimitOptions Limits { get; } = limits;

    public SensorPath Path { get; } = new(limits.IdBytes);

    public HexText Hex { get; } = new(limits.Sensors);

    public MergeWatch Merges { get; } = new(limits.Sensors);

    public string Topic { get; private set; } = "";

    public Route Route => Message.Route!;

    public long Arrival { get; private set; }

    public bool IsRetained { get; private set; }

    /// <summary>The readings so far, good or bad.</summary>
    public int Count { get; private set; }

    /// <summary>The message will be refused, so a decoder may as well stop.</summary>
    public bool IsOverLimit => Count > Limits.Readings;

    public void Begin(string topic, long arrival, bool retained)
    {
        // Clearing takes time in proportion to the largest message so far.
        _sensors = _sensors.Count > 1024 ? [] : _sensors;
        _sensors.Clear();
        _last = default;
        (Topic, Arrival, IsRetained, Count, Path.Length) = (topic, arrival, retained, 0, 0);
        Path.Append(topic);
        Merges.Depth = 0;
        clocks.BeginMessage();
    }

    public void End()
    {
        if (!IsRetained && Message.Refusal is null && clocks.BehindAdvice(Topic, Arrival) is { } advice)
        {
            Message.Warn(Cause.WrongClock, advice);
        }
    }

    public void Add(double value, Stamp time, string? unit = null, ReadingMarks marks = ReadingMarks.None)
    {
        if (!double.IsFinite(value))
        {
            AddBad(Cause.BadValue, "the value is not a finite number", time);
        }
        else if (Math.Abs(value) > Limits.Value)
        {
            LeaveOut(Cause.OutOfRange, Invariant($"{value} is beyond ±{Limits.Value} (limits.value)"), time);
        }
        else if (Admit(time) is { } sensor && Timed(sensor, value, time) is { } reading)
        {
            Keep(sensor, reading with { Marks = reading.Marks | marks });
            Merges.Observe(sensor.Id, Message);
            sensor.Unit = unit is { Length: > 0 and <= LongestUnit } ? unit : sensor.Unit;
        }
    }

    public void Add(bool value, Stamp time, string? unit = null) => Add(value ? 1 : 0, time, unit, ReadingMarks.Boolean);

    /// <summary>Gives no sample, but tells the sensor that its last value no longer holds.</summary>
    public void AddBad(Cause cause, string why, Stamp time)
    {
        if (Admit(time) is { } sensor && Timed(sensor, double.NaN, time) is { } reading)
        {
            Keep(sensor, reading);
            Note(cause, why);
        }
    }

    /// <summary>Tells the sensor that its device has died. This is not a reading, and is not counted.</summary>
    public void AddDeath()
    {
        if (!Path.IsTooLong && FindSensor() is { } sensor && IdFault(sensor.Id) is null)
        {
            Keep(sensor, new Reading(Arrival, double.NaN, ReadingMarks.StampedOnArrival));
        }
    }

    public void LeaveOut(Cause cause, string why, Stamp time)
    {
        if (Admit(time) is not null)
        {
            Note(cause, why);
        }
    }

    /// <summary>Passes over something that is not meant as a reading.</summary>
    public void Ignore(string why)
    {
        if (Message.Notes.Count < Limits.Readings)
        {
            Note(Cause.Ignored, why);
        }
    }

    private SensorReadings? Admit(Stamp time)
    {
        if (++Count > Limits.Readings)
        {
            return null;
        }

        var sensor = Path.IsTooLong ? null : FindSensor();
        if (sensor is null && !Path.IsTooLong)
        {
            Note(Cause.Excluded, "the route excludes it");
        }
        else if (IsRetained && IsOnArrival(time))
        {
            Note(Cause.Retained, "a retained message with no time may be of any age");
        }
        else if ((sensor is null ? TooLong() : sensor.Count == 0 ? IdFault(sensor.Id) : null) is { } fault)
        {
            Note(Cause.BadId, fault);
        }
        else
        {
            return sensor;
        }

        return null;
    }

    private SensorReadings? FindSensor()
    {
        if (_last.Id is not null && Path.Text.SequenceEqual(_last.Id))
        {
            return _last.Sensor;
        }

        if (!_sensors.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Path.Text, out var sensor))
        {
            var id = Path.Text.SequenceEqual(Topic) ? Topic : Path.Text.ToString();
            sensor = _sensors[id] = Route.Excludes(id) ? null : new SensorReadings(Renaming.Apply(Route.Options.Rename, id));
            _last = (id, sensor);
        }

        return sensor;
    }

    private string? IdFault(string id) =>
        string.IsNullOrWhiteSpace(id) || id.Contains('\0') ? "an id cannot be blank, or hold a NUL character"
        : id.StartsWith(RouteFilters.OwnTopics, StringComparison.Ordinal) ? $"ids under {RouteFilters.OwnTopics} are reserved; rename it"
        : Encoding.UTF8.GetByteCount(id) > Limits.IdBytes ? TooLong()
        : null;

    private string TooLong() => $"the id is longer than {Limits.IdBytes} bytes (limits.id_bytes)";

    private bool IsOnArrival(Stamp time) => time.Kind is StampKind.None or StampKind.Relative || time.IsUnset || Route.Options.ArrivalTime;

    private Reading? Timed(SensorReadings sensor, double value, Stamp time)
    {
        time = Route.Options.ArrivalTime ? default : time;
        if (time.Kind == StampKind.Unreadable)
        {
            Note(Cause.BadTime, $"its time, {time.Text}, is no ISO 8601 or epoch time; to do without, set the route's arrival_time");
            return null;
        }

        if (time.IsUnset)
        {
            return Retimed(value, "its time is in 1970, or an uptime; set the device's clock, or the route's arrival_time");
        }

        var ticks = IsOnArrival(time) ? Arrival + time.Ticks : time.Ticks;
        var ahead = TimeSpan.FromTicks(ticks - Arrival);
        if (ahead > Limits.TimeAhead)
        {
            if (!IsRetained && clocks.StaysAhead(sensor.Id))
            {
                return Retimed(value, Message.HasWarned(Cause.WrongClock) ? "" : clocks.AheadAdvice(ahead, time.Kind));
            }

            Note(Cause.TimeAhead, Message.WantsNote(Cause.TimeAhead) ? clocks.AheadAdvice(ahead, time.Kind) : "");
            return null;
        }

        clocks.Accept(sensor.Id, IsOnArrival(time) ? default : time);
        var marks = IsOnArrival(time) ? ReadingMarks.StampedOnArrival : time.IsHistorical ? ReadingMarks.Historical : ReadingMarks.None;
        return new Reading(ticks, value, marks);
    }

    private Reading Retimed(double value, string why)
    {
        if (!Message.HasWarned(Cause.WrongClock))
        {
            Message.Warn(Cause.WrongClock, $"{Excerpt.Of(Path.Text)} is timed by its arrival, as {why}");
        }

        return new Reading(Arrival, value, ReadingMarks.StampedOnArrival | ReadingMarks.WrongClock);
    }

    private void Keep(SensorReadings sensor, Reading reading)
    {
        if (sensor.Count == 0)
        {
            Message.Sensors.Add(sensor);
        }

        sensor.Add(reading);
    }

    private void Note(Cause cause, string why) =>
        Message.LeaveOut(cause, Message.WantsNote(cause) ? $"{Excerpt.Of(Path.Text)}: {why}" : null);
}
