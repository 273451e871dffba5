using System.Runtime.InteropServices;

namespace TvFleet.Grains.Sensors;

/// <summary>The newest items, up to a capacity. Memory grows with use.</summary>
internal sealed class Ring<T>(int capacity)
    where T : unmanaged
{
    private T[] _items = [];
    private int _next;

    public Ring(int capacity, T[] oldestFirst)
        : this(capacity)
    {
        _next = Count = Math.Min(oldestFirst.Length, capacity);
        _items = oldestFirst[^Count..];
    }

    public int Count { get; private set; }

    /// <summary>0 is the newest.</summary>
    public T Back(int age) => _items[(_next - 1 - age + _items.Length) % _items.Length];

    public void Add(T item)
    {
        if (_next == _items.Length && _next < capacity)
        {
            Array.Resize(ref _items, Math.Min(capacity, Math.Max(8, 2 * _next)));
        }

        _next %= _items.Length;
        _items[_next++] = item;
        Count = Math.Max(Count, _next);
    }

    public void CopyNewestTo(Span<T> oldestFirst)
    {
        var sinceWrap = Math.Min(_next, oldestFirst.Length);
        _items.AsSpan(_next - sinceWrap, sinceWrap).CopyTo(oldestFirst[^sinceWrap..]);
        _items.AsSpan(^(oldestFirst.Length - sinceWrap)).CopyTo(oldestFirst);
    }

    /// <summary>Writes a block, oldest first.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt(Count);
        writer.Write(MemoryMarshal.AsBytes(_items.AsSpan(_next.._items.Length)[..(Count - _next)]));
        writer.Write(MemoryMarshal.AsBytes(_items.AsSpan(0, _next)));
    }
}
