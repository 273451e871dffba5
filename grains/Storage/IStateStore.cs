using TvFleet.Grains.Outputs;

namespace TvFleet.Grains.Storage;

/// <summary>The store as a grain sees it. Each grain's state is a snapshot and the log entries that followed it.</summary>
public interface IStateStore
{
    /// <summary>False while the store is away or full. Changes other than samples may still be tried.</summary>
    bool TakesSamples { get; }

    /// <summary>Throws <see cref="IOException"/> when the store does not answer.</summary>
    Task<StoredState> LoadAsync(StateKey key);

    /// <inheritdoc cref="LoadAsync"/>
    Task<StatePart[]> LoadPartsAsync(StateKey key);

    /// <summary>Stores the change and queues its outputs, both or neither.</summary>
    Task<CommitOutcome> CommitAsync(StateChange change, OutputBatch outputs);

    /// <summary>Queues outputs that belong to no change of state.</summary>
    Task<CommitOutcome> EnqueueAsync(OutputBatch outputs);
}

public readonly record struct StateKey(StateKind Kind, string Name);

/// <summary>The numbers are stored.</summary>
public enum StateKind : byte
{
    Sensor = 0,
    Fleet = 1,
    BridgeMemory = 2,
    Alerts = 3,
    Quarantine = 4,
    Rules = 5,
    Neighbours = 6,
}

/// <param name="Version">0 when there is no such state.</param>
/// <param name="Records">The snapshot, then the log.</param>
public sealed record StoredState(long Version, byte[][] Records)
{
    public static readonly StoredState None = new(0, []);
}

/// <summary>Takes a state from <paramref name="Version"/> to <paramref name="NextVersion"/>, unless another writer came first.</summary>
public readonly record struct StateChange(StateKey Key, long Version, long NextVersion, ChangeKind Kind, byte[] Record)
{
    public StatePart[] Parts { get; init; } = [];
}

/// <summary>A record that is not loaded with its state. It lasts until another takes its slot, or the state is deleted.</summary>
public readonly record struct StatePart(int Slot, byte[] Record);

public enum ChangeKind : byte
{
    Append,

    /// <summary>Replaces the snapshot and the log. A state begins with one.</summary>
    Snapshot,
    Delete,
}

public enum CommitOutcome : byte
{
    Stored,

    /// <summary>The state has moved on: this writer is a second activation.</summary>
    Stale,

    /// <summary>One state more of this kind than the limit allows.</summary>
    OverLimit,

    /// <summary>The store did not confirm, so the change may or may not be in it.</summary>
    Unknown,
}
