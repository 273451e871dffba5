using TvFleet.Grains.Storage;

namespace TvFleet.Silo.Storage;

/// <summary>A database that holds states and queues. Every call throws <see cref="IOException"/> when it is away or refuses.</summary>
internal interface IStore : IQueueReader, IAsyncDisposable
{
    /// <summary>sqlite or redis.</summary>
    string Kind { get; }

    /// <summary>Throws <see cref="NotSupportedException"/> for a store of a newer format.</summary>
    Task OpenAsync(CancellationToken cancel);

    Task<StoredState> LoadAsync(StateKey key);

    Task<StatePart[]> LoadPartsAsync(StateKey key);

    Task<string[]> NamesAsync(StateKind kind);

    /// <summary>Every queue that holds something, or ever has.</summary>
    Task<string[]> QueuesAsync();

    /// <summary>The items that follow an id, as far as the bounds allow but at least one.</summary>
    Task<QueueItem[]> ReadOnAsync(string queue, long afterId, int mostItems, long mostBytes);

    Task<QueueItem[]> IQueueReader.PeekAsync(string queue, int mostItems, long mostBytes) => ReadOnAsync(queue, 0, mostItems, mostBytes);

    /// <summary>Adds what has left a queue in another store to its accounts.</summary>
    Task BookAsync(string queue, Tally fate);

    /// <summary>One durable transaction. A write that is refused leaves nothing, and the others are stored.</summary>
    Task<CommitOutcome[]> CommitAsync(IReadOnlyList<StoreWrite> writes);

    /// <summary>Null while there is room for more samples.</summary>
    Task<Shortage?> ShortageAsync();

    /// <summary>The first of the queues in which something waits; null when all are empty.</summary>
    Task<string?> FirstWaitingAsync(IReadOnlyList<string> queues);

    /// <summary>Removes the items up to this id, and books their fate by <see cref="QueueTotals.Settled"/>.</summary>
    Task SettleAsync(string queue, long throughId, Tally fate);

    Task IQueueReader.RemoveAsync(string queue, long throughId) => SettleAsync(queue, throughId, default);

    /// <summary>Drops the oldest items until the queue is within both bounds.</summary>
    Task TrimAsync(string queue, long mostWaiting, long mostBytes);

    Task<QueueTotals> TotalsAsync(string queue);

    /// <summary>Takes or renews the sole right to deliver from a queue.</summary>
    Task<bool> LeaseAsync(string queue, TimeSpan term);
}

/// <param name="MostOfKind">A new state is refused when there are so many of its kind.</param>
internal readonly record struct StoreWrite(StateChange Change, int MostOfKind, QueueEntry[] Entries)
{
    /// <summary>Deleting a state that never exists changes nothing, and carries entries into the same commit as all else.</summary>
    public static readonly StateChange NoChange = new(new StateKey(StateKind.Fleet, "none"), 0, 0, ChangeKind.Delete, []);
}

/// <summary>Records for a queue.</summary>
/// <param name="Count">The points or notifications in it.</param>
/// <param name="Joins">It may share an item with the other entries of its commit for the same queue.</param>
internal readonly record struct QueueEntry(string Queue, int Count, byte[] Body, bool Joins);

/// <param name="BacklogHelps">Giving up some of the backlog would make room.</param>
internal sealed record Shortage(string Text, bool BacklogHelps);
