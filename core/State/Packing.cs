using System.Buffers.Binary;
using System.Numerics;

namespace TvFleet.Core;

/// <summary>
/// Stores columns of numbers in few bytes, and gives them back bit for bit. Numbers go in blocks, each as its least member and
/// the others' distances from that, in as many bits as the greatest needs. The caller stores how many there are.
/// </summary>
internal static class Packing
{
    public const int Block = 64;

    // How a block of values became integers. Below these stand the decimal places.
    private const byte AsSingle = 14, AsDouble = 15;

    private static ReadOnlySpan<double> Tens => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    /// <summary>Room that is enough for any column of so many numbers.</summary>
    public static int MostBytes(int count) => (8 * count) + (13 * (1 + (count / Block))) + 32;

    /// <summary>Each of the methods that pack returns the bytes written, and each that unpacks returns the bytes read.</summary>
    public static int PackIntegers(ReadOnlySpan<long> numbers, Span<byte> to)
    {
        var at = 0;
        for (var first = 0; first < numbers.Length; first += Block)
        {
            at += PackBlock(numbers[first..Math.Min(first + Block, numbers.Length)], to[at..]);
        }

        return at;
    }

    public static int UnpackIntegers(ReadOnlySpan<byte> from, Span<long> numbers)
    {
        var at = 0;
        for (var first = 0; first < numbers.Length; first += Block)
        {
            at += UnpackBlock(from[at..], numbers[first..Math.Min(first + Block, numbers.Length)]);
        }

        return at;
    }

    /// <summary>As gaps, in the coarsest of seconds, milliseconds and ticks that fits them all.</summary>
    public static int PackTimes(ReadOnlySpan<long> times, Span<byte> to)
    {
        if (times.Length < 2)
        {
            return PackIntegers(times, to);
        }

        using var memory = new Scratch<long>(times.Length - 1);
        var gaps = memory.Span;
        var places = 7;
        for (var i = 0; i < gaps.Length; i++)
        {
            gaps[i] = unchecked(times[i + 1] - times[i]);
            places = places == 7 && gaps[i] % 10_000_000 == 0 ? 7 : places >= 4 && gaps[i] % 10_000 == 0 ? 4 : 0;
        }

        foreach (ref var gap in gaps)
        {
            gap = places switch { 7 => gap / 10_000_000, 4 => gap / 10_000, _ => gap };
        }

        var at = PackBlock(times[..1], to);
        to[at++] = (byte)places;
        return at + PackIntegers(gaps, to[at..]);
    }

    public static int UnpackTimes(ReadOnlySpan<byte> from, Span<long> times)
    {
        if (times.Length < 2)
        {
            return UnpackIntegers(from, times);
        }

        var at = UnpackBlock(from, times[..1]);
        var unit = (long)Tens[from[at++]];
        at += UnpackIntegers(from[at..], times[1..]);
        for (var i = 1; i < times.Length; i++)
        {
            times[i] = unchecked(times[i - 1] + (times[i] * unit));
        }

        return at;
    }

    /// <summary>Devices send few decimal places, or single precision. Other values at least share their sign and exponent.</summary>
    public static int PackValues(ReadOnlySpan<double> values, Span<byte> to)
    {
        Span<long> room = stackalloc long[Block];
        var at = 0;
        for (var first = 0; first < values.Length; first += Block)
        {
            var block = values[first..Math.Min(first + Block, values.Length)];
            to[at++] = ToIntegers(block, room);
            at += PackBlock(room[..block.Length], to[at..]);
        }

        return at;
    }

    public static int UnpackValues(ReadOnlySpan<byte> from, Span<double> values)
    {
        Span<long> room = stackalloc long[Block];
        var at = 0;
        for (var first = 0; first < values.Length; first += Block)
        {
            var block = values[first..Math.Min(first + Block, values.Length)];
            var form = from[at++];
            at += UnpackBlock(from[at..], room[..block.Length]);
            var i = 0;
            for (; form < AsSingle && i <= block.Length - Vector<long>.Count; i += Vector<long>.Count)
            {
                (Vector.ConvertToDouble(new Vector<long>(room[i..])) / Tens[form]).CopyTo(block[i..]);
            }

            for (; i < block.Length; i++)
            {
                block[i] = FromInteger(room[i], form);
            }
        }

        return at;
    }

    private static byte ToIntegers(ReadOnlySpan<double> values, Span<long> integers)
    {
        byte form = 0;
        for (var i = 0; i < values.Length; i++)
        {
            // The sign goes last, so that values on both sides of zero lie close together.
            integers[i] = form switch
            {
                AsDouble => (long)BitOperations.RotateLeft(BitConverter.DoubleToUInt64Bits(values[i]), 1) ^ long.MinValue,
                AsSingle => BitOperations.RotateLeft(BitConverter.SingleToUInt32Bits((float)values[i]), 1),
                _ => (long)Math.Round(values[i] * Tens[form]),
            };
            if (form != AsDouble && (double.IsNaN(values[i])
                || BitConverter.DoubleToInt64Bits(FromInteger(integers[i], form)) != BitConverter.DoubleToInt64Bits(values[i])))
            {
                (form, i) = (form == Tens.Length - 1 ? AsSingle : (byte)(form + 1), -1);
            }
        }

        return form;
    }

    private static double FromInteger(long integer, byte form) => form switch
    {
        AsDouble => BitConverter.UInt64BitsToDouble(BitOperations.RotateRight((ulong)(integer ^ long.MinValue), 1)),
        AsSingle => BitConverter.UInt32BitsToSingle(BitOperations.RotateRight((uint)integer, 1)),
        _ => integer / Tens[form],
    };

    private static int PackBlock(ReadOnlySpan<long> numbers, Span<byte> to)
    {
        var (least, most) = (numbers[0], numbers[0]);
        foreach (var number in numbers)
        {
            (least, most) = (Math.Min(least, number), Math.Max(most, number));
        }

        // The least number takes seven bits to a byte, with its sign in the lowest bit.
        var at = 0;
        var rest = (ulong)((least << 1) ^ (least >> 63));
        for (; rest >= 0x80; rest >>= 7)
        {
            to[at++] = (byte)(rest | 0x80);
        }

        to[at++] = (byte)rest;
        if (numbers.Length == 1)
        {
            return at;
        }

        var width = to[at++] = (byte)(64 - BitOperations.LeadingZeroCount(unchecked((ulong)(most - least))));
        var (word, filled) = (0UL, 0);
        foreach (var number in width == 0 ? [] : numbers)
        {
            var distance = unchecked((ulong)(number - least));
            word |= distance << filled;
            if ((filled += width) >= 64)
            {
                BinaryPrimitives.WriteUInt64LittleEndian(to[at..], word);
                (at, filled) = (at + 8, filled - 64);
                word = filled == 0 ? 0 : distance >> (width - filled);
            }
        }

        for (; filled > 0; filled -= 8, word >>= 8)
        {
            to[at++] = (byte)word;
        }

        return at;
    }

    private static int UnpackBlock(ReadOnlySpan<byte> from, Span<long> numbers)
    {
        var (at, folded) = (0, 0UL);
        do
        {
            folded |= (ulong)(from[at] & 0x7F) << (7 * at);
        }
        while (from[at++] >= 0x80);

        var least = (long)(folded >> 1) ^ -(long)(folded & 1);
        int width = numbers.Length == 1 ? 0 : from[at++];
        var (length, mask) = (((numbers.Length * width) + 7) / 8, ulong.MaxValue >> (64 - width));
        if (width == 0)
        {
            numbers.Fill(least);
            return at;
        }

        // A copy with room behind it lets each number be read as a whole word.
        Span<byte> bits = stackalloc byte[(8 * Block) + 16];
        from.Slice(at, length).CopyTo(bits);
        for (var (i, bit) = (0, 0); i < numbers.Length; i++, bit += width)
        {
            var low = BinaryPrimitives.ReadUInt64LittleEndian(bits[(bit >> 3)..]) >> (bit & 7);
            var high = width <= 56 ? 0 : (ulong)bits[(bit >> 3) + 8] << 1 << (63 - (bit & 7));
            numbers[i] = unchecked(least + (long)((low | high) & mask));
        }

        return at + length;
    }
}
