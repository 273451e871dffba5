using TvFleet.Core;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Running;
using TvFleet.Grains.Storage;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Sensors;

/// <summary>An entry of a sensor's log. Nothing changes a sensor but these, so replaying them gives the same sensor again.</summary>
internal abstract record LogEntry(Moment At)
{
    /// <summary>The numbers are stored.</summary>
    private enum Kind : byte
    {
        Taken = 1,
        Silence = 2,
        Replanned = 3,
        NormalChanged = 4,
    }

    /// <summary>What follows the entry in its record.</summary>
    [Flags]
    private enum Parts : byte
    {
        Changes = 1,
        Stops = 2,

        /// <summary>Nothing follows for this one.</summary>
        OwesPoints = 4,
    }

    /// <summary>What other sensors had said by then of the machines that this one's rules depend on.</summary>
    public RuleStops[] Stops { get; init; } = [];

    /// <summary>It was stored while the sensor's restoration was behind, so the next whole replay gives its points.</summary>
    public bool OwesPoints { get; init; }

    /// <summary>What keeping and replaying it costs, in samples. The record itself costs about as much as two.</summary>
    public int Weight => 2 + (this is Taken taken ? taken.Batch.Readings.Length : 0);

    public static (LogEntry Entry, Alert[] Changes) Read(BinaryReader reader)
    {
        var at = Moment.Read(reader);
        LogEntry entry = (Kind)reader.ReadByte() switch
        {
            Kind.Taken => new Taken(at, ReadBatch(reader)),
            Kind.Silence => new Silence(at),
            Kind.Replanned => new Replanned(at, SensorPlan.FromJson(reader.ReadString())),
            Kind.NormalChanged => new NormalChanged(at, reader.ReadJson<NormalChange>()),
            var kind => throw new InvalidDataException($"A log entry has the unknown kind {kind}."),
        };
        var parts = (Parts)reader.ReadByte();
        var changes = parts.HasFlag(Parts.Changes) ? reader.ReadJson<Alert[]>() : [];
        entry = parts.HasFlag(Parts.Stops) ? entry with { Stops = reader.ReadJson<RuleStops[]>() } : entry;
        return (parts.HasFlag(Parts.OwesPoints) ? entry with { OwesPoints = true } : entry, changes);
    }

    /// <param name="changes">The raises and clears that it caused.</param>
    public byte[] ToRecord(Alert[] changes)
    {
        var writer = RecordWriter.Begin();
        At.Write(writer);
        switch (this)
        {
            case Taken(_, var batch):
                writer.Write((byte)Kind.Taken);
                WriteBatch(writer, batch);
                break;
            case Silence:
                writer.Write((byte)Kind.Silence);
                break;
            case Replanned(_, var plan):
                writer.Write((byte)Kind.Replanned);
                writer.Write(plan.Json);
                break;
            case NormalChanged(_, var change):
                writer.Write((byte)Kind.NormalChanged);
                writer.WriteJson(change);
                break;
        }

        writer.Write(
            (byte)((changes.Length > 0 ? Parts.Changes : 0) | (Stops.Length > 0 ? Parts.Stops : 0) | (OwesPoints ? Parts.OwesPoints : 0)));
        if (changes.Length > 0)
        {
            writer.WriteJson(changes);
        }

        if (Stops.Length > 0)
        {
            writer.WriteJson(Stops);
        }

        return writer.Seal();
    }

    private static SampleBatch ReadBatch(BinaryReader reader) => new(
        Run: reader.ReadInt64(),
        Token: reader.ReadInt64(),
        Bridge: reader.ReadString(),
        Unit: reader.ReadOptionalString(),
        ReportsOnChange: reader.ReadBoolean(),
        Readings: ReadReadings(reader));

    private static Reading[] ReadReadings(BinaryReader reader)
    {
        var readings = new Reading[reader.Read7BitEncodedInt()];
        using Scratch<long> times = new(readings.Length), marks = new(readings.Length);
        using var values = new Scratch<double>(readings.Length);
        reader.ReadTimes(times.Span);
        reader.ReadValues(values.Span);
        reader.ReadIntegers(marks.Span);
        for (var i = 0; i < readings.Length; i++)
        {
            readings[i] = new Reading(times.Span[i], values.Span[i], (ReadingMarks)marks.Span[i]);
        }

        return readings;
    }

    private static void WriteBatch(BinaryWriter writer, SampleBatch batch)
    {
        writer.Write(batch.Run);
        writer.Write(batch.Token);
        writer.Write(batch.Bridge);
        writer.WriteOptional(batch.Unit);
        writer.Write(batch.ReportsOnChange);
        var readings = batch.Readings;
        using Scratch<long> times = new(readings.Length), marks = new(readings.Length);
        using var values = new Scratch<double>(readings.Length);
        for (var i = 0; i < readings.Length; i++)
        {
            (times.Span[i], values.Span[i], marks.Span[i]) = (readings[i].Time, readings[i].Value, (long)readings[i].Marks);
        }

        writer.Write7BitEncodedInt(readings.Length);
        writer.WriteTimes(times.Span);
        writer.WriteValues(values.Span);
        writer.WriteIntegers(marks.Span);
    }

    internal sealed record Taken(Moment At, SampleBatch Batch) : LogEntry(At);

    /// <summary>Time has passed, and something fell due.</summary>
    internal sealed record Silence(Moment At) : LogEntry(At);

    internal sealed record Replanned(Moment At, SensorPlan Plan) : LogEntry(At);

    internal sealed record NormalChanged(Moment At, NormalChange Change) : LogEntry(At);
}
