using System.Numerics;
using TvFleet.Core;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Sensors;

/// <summary>A stretch of a sensor's <see cref="History"/>, oldest first.</summary>
internal sealed class HistoryChunk
{
    public List<Residual> Live { get; private init; } = [];

    public List<Residual> Restored { get; private init; } = [];

    public List<TracePoint> Trace { get; private init; } = [];

    /// <summary>Grows by a quarter. Doubling would leave a third of every sensor's history unused.</summary>
    public static void Add<T>(List<T> column, T item)
    {
        if (column.Count == column.Capacity)
        {
            column.Capacity = column.Count + 4 + (column.Count / 4);
        }

        column.Add(item);
    }

    public static HistoryChunk Read(BinaryReader reader) =>
        new() { Live = ReadResiduals(reader), Restored = ReadResiduals(reader), Trace = ReadTrace(reader) };

    /// <summary>Makes room for what so many samples usually bring, so that a loaded fleet leaves no outgrown lists behind.</summary>
    public void Reserve(int samples) => (Live.Capacity, Restored.Capacity, Trace.Capacity) =
        (Math.Max(Live.Count, samples * 9 / 8), Math.Max(Restored.Count, samples), Math.Max(Trace.Count, samples / 15));

    /// <summary>Writes so many of the oldest live and restored values, and the whole trace.</summary>
    public void Write(BinaryWriter writer, int live, int restored)
    {
        Write(writer, Live, live);
        Write(writer, Restored, restored);
        var count = Trace.Count;
        using var times = new Scratch<long>(count);
        using var values = new Scratch<double>(4 * count);
        for (var i = 0; i < count; i++)
        {
            var point = Trace[i];
            (times.Span[i], values.Span[i], values.Span[count + i]) = (point.Time, point.Used, point.Ours);
            (values.Span[(2 * count) + i], values.Span[(3 * count) + i]) = (point.Trans, point.Noise);
        }

        writer.Write7BitEncodedInt(count);
        writer.WriteTimes(times.Span);
        writer.WriteValues(values.Span);
    }

    /// <summary>The sign goes last, so that residuals on both sides of zero lie close together.</summary>
    private static void Write(BinaryWriter writer, List<Residual> residuals, int count)
    {
        using var bits = new Scratch<long>(count);
        for (var i = 0; i < count; i++)
        {
            bits.Span[i] = BitOperations.RotateLeft((uint)residuals[i].UpperBits, 1);
        }

        writer.Write7BitEncodedInt(count);
        writer.WriteIntegers(bits.Span);
    }

    private static List<Residual> ReadResiduals(BinaryReader reader)
    {
        using var bits = new Scratch<long>(reader.Read7BitEncodedInt());
        reader.ReadIntegers(bits.Span);
        var residuals = new List<Residual>(bits.Span.Length);
        foreach (var rotated in bits.Span)
        {
            residuals.Add(new((int)BitOperations.RotateRight((uint)rotated, 1)));
        }

        return residuals;
    }

    private static List<TracePoint> ReadTrace(BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt();
        var (times, values) = (new long[count], new double[4 * count]);
        reader.ReadTimes(times);
        reader.ReadValues(values);
        double At(int field, int i) => values[(field * count) + i];
        return [.. times.Select((time, i) => new TracePoint(time, At(0, i), At(1, i), At(2, i), At(3, i)))];
    }
}

/// <summary>A value's distance from its raw sample, as the upper half of a double: six digits at any scale, in half the memory.</summary>
internal readonly record struct Residual(int UpperBits)
{
    public static Residual Of(double value, double raw) => new((int)(BitConverter.DoubleToInt64Bits(value - raw) >> 32));

    public double From(double raw) => raw + BitConverter.Int64BitsToDouble((long)UpperBits << 32);
}

/// <summary>One choice of λ, with NaN where there was none. Format 1 stored it as it lies in memory.</summary>
internal readonly record struct TracePoint(long Time, double Used, double Ours, double Trans, double Noise)
{
    public static TracePoint Of(long time, in LambdaEstimate estimate) =>
        new(time, estimate.Used, estimate.Ours ?? double.NaN, estimate.Trans ?? double.NaN, estimate.Noise);
}
