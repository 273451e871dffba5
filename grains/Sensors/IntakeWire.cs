using System.Buffers.Binary;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>What passes between a bridge and a silo's intake, as one buffer each way. Orleans is slow over many small objects.</summary>
public static class IntakeWire
{
    private const int ReadingBytes = 17;
    private const byte NoReceipt = byte.MaxValue;

    public static byte[] Pack(ReadOnlySpan<SensorBatch> batches)
    {
        using var writer = new BinaryWriter(new MemoryStream(128 * batches.Length));
        Span<byte> bytes = stackalloc byte[ReadingBytes];
        SampleBatch? before = null;
        writer.Write(batches.Length);
        foreach (var (sensor, batch) in batches)
        {
            var hasNewSender = batch.Bridge != before?.Bridge || batch.Run != before.Run;
            writer.Write(hasNewSender);
            if (hasNewSender)
            {
                writer.Write(batch.Bridge);
                writer.Write(batch.Run);
            }

            writer.Write(sensor);
            writer.Write(batch.Token);
            writer.WriteOptional(batch.Unit);
            writer.Write(batch.ReportsOnChange);
            writer.Write(batch.Readings.Length);
            foreach (var reading in batch.Readings)
            {
                BinaryPrimitives.WriteInt64LittleEndian(bytes, reading.Time);
                BinaryPrimitives.WriteDoubleLittleEndian(bytes[8..], reading.Value);
                bytes[16] = (byte)reading.Marks;
                writer.BaseStream.Write(bytes);
            }

            before = batch;
        }

        return ((MemoryStream)writer.BaseStream).ToArray();
    }

    public static SensorBatch[] UnpackBatches(byte[] packed)
    {
        using var reader = new BinaryReader(new MemoryStream(packed));
        var (batches, bridge, run) = (new SensorBatch[reader.ReadInt32()], "", 0L);
        foreach (ref var one in batches.AsSpan())
        {
            // Each sensor keeps the name of its bridge, and there are few of those.
            (bridge, run) = reader.ReadBoolean() ? (string.Intern(reader.ReadString()), reader.ReadInt64()) : (bridge, run);
            var (sensor, token) = (reader.ReadString(), reader.ReadInt64());
            var (unit, onChange, readings) = (reader.ReadOptionalString(), reader.ReadBoolean(), new Reading[reader.ReadInt32()]);
            var bytes = packed.AsSpan((int)reader.BaseStream.Position);
            foreach (ref var reading in readings.AsSpan())
            {
                var value = BinaryPrimitives.ReadDoubleLittleEndian(bytes[8..]);
                reading = new(BinaryPrimitives.ReadInt64LittleEndian(bytes), value, (ReadingMarks)bytes[16]);
                bytes = bytes[ReadingBytes..];
            }

            reader.BaseStream.Position += ReadingBytes * readings.Length;
            one = new(sensor, new SampleBatch(token, bridge, readings, unit, onChange, run));
        }

        return batches;
    }

    public static byte[] Pack(Receipt?[] receipts)
    {
        using var writer = new BinaryWriter(new MemoryStream(8 * receipts.Length));
        foreach (var receipt in receipts)
        {
            writer.Write((byte?)receipt?.Outcome ?? NoReceipt);
            if (receipt is var (_, accepted, duplicate, late, missing, retimed))
            {
                foreach (var count in (ReadOnlySpan<int>)[accepted, duplicate, late, missing, retimed])
                {
                    writer.Write7BitEncodedInt(count);
                }
            }
        }

        return ((MemoryStream)writer.BaseStream).ToArray();
    }

    public static Receipt?[] UnpackReceipts(byte[] packed, int count)
    {
        using var reader = new BinaryReader(new MemoryStream(packed));
        int Next() => reader.Read7BitEncodedInt();
        var receipts = new Receipt?[count];
        foreach (ref var receipt in receipts.AsSpan())
        {
            receipt = reader.ReadByte() is var outcome and not NoReceipt
                ? new((BatchOutcome)outcome, Next(), Next(), Next(), Next(), Next())
                : null;
        }

        return receipts;
    }
}
