using System.Numerics;

namespace TvFleet.Silo.Storage.Sqlite;

/// <summary>The ids of log rows that wait to be deleted, as a bit each.</summary>
internal sealed class DeadRows
{
    public const int BlockRows = 64;

    private readonly Dictionary<long, long> _masks = [];
    private readonly PriorityQueue<long, long> _oldestFirst = new();

    public long Count { get; private set; }

    public void Add(long row) => AddBlock(row - (row % BlockRows), 1L << (int)(row % BlockRows));

    public void AddBlock(long first, long mask)
    {
        if (!_masks.TryGetValue(first, out var before))
        {
            _oldestFirst.Enqueue(first, first);
        }

        _masks[first] = before | mask;
        Count += BitOperations.PopCount((ulong)mask);
    }

    public void Remove(long row)
    {
        _masks[row - (row % BlockRows)] &= ~(1L << (int)(row % BlockRows));
        Count--;
    }

    /// <summary>The first id of a block, and a bit for each dead row in it.</summary>
    public (long First, long Mask) TakeOldest()
    {
        var first = _oldestFirst.Dequeue();
        _masks.Remove(first, out var mask);
        Count -= BitOperations.PopCount((ulong)mask);
        return (first, mask);
    }
}
