using System.Buffers.Binary;

namespace TvFleet.Core;

/// <summary>A run of samples in the blocks of <see cref="Packing"/>. Each block is packed once, and its buffer is reused.</summary>
internal sealed class PackedSamples
{
    private const int Block = Packing.Block;

    // Each block is its length, its times and its values.
    private byte[] _bytes = [];
    private int _length;

    // The samples of the first block that have been dropped.
    private int _dropped;

    public int Count { get; private set; }

    /// <summary>Takes as many whole blocks as the samples fill.</summary>
    public void Add(ReadOnlySpan<long> times, ReadOnlySpan<double> values)
    {
        var blocks = times.Length / Block;
        if (blocks == 0)
        {
            return;
        }

        using var memory = new Scratch<byte>(blocks * (sizeof(ushort) + (2 * Packing.MostBytes(Block))));
        var (added, at) = (0, sizeof(ushort));
        for (var first = 0; first < blocks * Block; first += Block, added = at, at += sizeof(ushort))
        {
            at += Packing.PackTimes(times.Slice(first, Block), memory.Span[at..]);
            at += Packing.PackValues(values.Slice(first, Block), memory.Span[at..]);
            BinaryPrimitives.WriteUInt16LittleEndian(memory.Span[added..], (ushort)(at - added));
        }

        if (_length + added > _bytes.Length)
        {
            // A full window swings by an eighth, so with this much to spare the buffer soon stops growing.
            Array.Resize(ref _bytes, (_length + added) * 6 / 5);
        }

        memory.Span[..added].CopyTo(_bytes.AsSpan(_length));
        (_length, Count) = (_length + added, Count + (blocks * Block));
    }

    public void DropOldest(int count)
    {
        count = Math.Min(count, Count);
        (_dropped, Count) = (_dropped + count, Count - count);
        var at = 0;
        for (; _dropped >= Block; _dropped -= Block)
        {
            at += LengthOfBlock(at);
        }

        _bytes.AsSpan(at.._length).CopyTo(_bytes);
        _length -= at;
    }

    /// <summary>Fills the first <see cref="Count"/> places of each span.</summary>
    public void CopyTo(Span<long> times, Span<double> values)
    {
        var (at, filled) = (0, 0);
        if (_dropped > 0)
        {
            Span<long> firstTimes = stackalloc long[Block];
            Span<double> firstValues = stackalloc double[Block];
            (at, filled) = (Unpack(0, firstTimes, firstValues), Block - _dropped);
            firstTimes[_dropped..].CopyTo(times);
            firstValues[_dropped..].CopyTo(values);
        }

        for (; filled < Count; filled += Block)
        {
            at += Unpack(at, times.Slice(filled, Block), values.Slice(filled, Block));
        }
    }

    private int LengthOfBlock(int at) => BinaryPrimitives.ReadUInt16LittleEndian(_bytes.AsSpan(at));

    private int Unpack(int at, Span<long> times, Span<double> values)
    {
        var block = _bytes.AsSpan(at + sizeof(ushort));
        Packing.UnpackValues(block[Packing.UnpackTimes(block, times)..], values);
        return LengthOfBlock(at);
    }
}
