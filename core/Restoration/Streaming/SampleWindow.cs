using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace TvFleet.Core;

/// <summary>
/// A stream's latest samples, oldest first. An owner of many windows can <see cref="Pack"/> each between its turns. Reading the
/// older samples unpacks it again, into borrowed buffers.
/// </summary>
internal sealed class SampleWindow
{
    // Taking a sample looks back so far, and should not have to unpack for it.
    private const int NeverPacked = 2;

    // Longer buffers than this are the pool's.
    private const int MostOwn = Packing.Block + NeverPacked;

    // The samples from _first on. That is all of them, unless the window is packed.
    private long[] _times = [];
    private double[] _values = [];
    private int _first;

    private PackedSamples? _packed;
    private (long[] Times, double[] Values)? _own;

    public int Count { get; private set; }

    /// <summary>How many samples have left the window.</summary>
    public long Dropped { get; private set; }

    public ReadOnlySpan<long> Times => Unpacked()._times.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => Unpacked()._values.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long TimeAt(Index index) => index.GetOffset(Count) is var i && i < _first ? Unpacked()._times[i] : _times[i - _first];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueAt(Index index) => index.GetOffset(Count) is var i && i < _first ? Unpacked()._values[i] : _values[i - _first];

    public void Add(long time, double value)
    {
        if (Count - _first == _times.Length)
        {
            Reserve(Count + 1);
        }

        (_times[Count - _first], _values[Count - _first]) = (time, value);
        Count++;
    }

    public void DropOldest(int count)
    {
        Times[count..].CopyTo(_times);
        Values[count..].CopyTo(_values);
        _packed?.DropOldest(count);
        (Count, Dropped) = (Count - count, Dropped + count);
    }

    /// <summary>Shrinks the window to its packed samples and the few after them. Spans that were read before are void.</summary>
    public void Pack()
    {
        if (_times.Length <= MostOwn)
        {
            return;
        }

        var unpacked = (_packed ??= new()).Count..Math.Max(Count - NeverPacked, _packed.Count);
        _packed.Add(Times[unpacked], Values[unpacked]);
        var own = _own ??= (new long[MostOwn], new double[MostOwn]);
        Times[_packed.Count..].CopyTo(own.Times);
        Values[_packed.Count..].CopyTo(own.Values);
        Replace(own.Times, own.Values, _packed.Count);
    }

    /// <summary>The paper's τ for every sample.</summary>
    public Scratch<double> Weigh()
    {
        var weights = new Scratch<double>(Count);
        Sampling.Weigh(Times, weights.Span);
        return weights;
    }

    /// <summary>Only an empty window can be read into.</summary>
    public void Transfer(StateCodec codec, int mostSamples)
    {
        var count = codec.Count(Count, mostSamples);
        if (count > _times.Length || _first > 0)
        {
            Reserve(count);
        }

        Count = count;
        codec.Samples(_times.AsSpan(0, Count), _values.AsSpan(0, Count));
    }

    private SampleWindow Unpacked()
    {
        if (_first > 0)
        {
            Reserve(Count);
        }

        return this;
    }

    /// <summary>Moves all samples into buffers with room for so many.</summary>
    private void Reserve(int count)
    {
        var room = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(count, _first > 0 ? MostOwn + 1 : 4));
        var (times, values) = room <= MostOwn
            ? (new long[room], new double[room])
            : (ArrayPool<long>.Shared.Rent(room), ArrayPool<double>.Shared.Rent(room));
        if (_first > 0)
        {
            _packed!.CopyTo(times, values);
        }

        _times.AsSpan(0, Count - _first).CopyTo(times.AsSpan(_first));
        _values.AsSpan(0, Count - _first).CopyTo(values.AsSpan(_first));
        Replace(times, values, first: 0);
    }

    private void Replace(long[] times, double[] values, int first)
    {
        if (_times.Length > MostOwn)
        {
            ArrayPool<long>.Shared.Return(_times);
            ArrayPool<double>.Shared.Return(_values);
        }

        (_times, _values, _first) = (times, values, first);
    }
}
