using TvFleet.Grains.Outputs;

namespace TvFleet.Grains.Storage;

/// <summary>One grain's hold on its state. It remembers the version, by which the store refuses a stale writer.</summary>
internal sealed class StateLog(IStateStore store, StateKey key)
{
    public long Version { get; private set; }

    public bool Exists => Version != 0;

    public async Task<byte[][]> LoadAsync()
    {
        var stored = await store.LoadAsync(key);
        Version = stored.Version;
        return stored.Records;
    }

    public Task<StatePart[]> LoadPartsAsync() => store.LoadPartsAsync(key);

    public async Task<CommitOutcome> WriteAsync(ChangeKind kind, byte[] record, OutputBatch outputs, StatePart[]? parts = null)
    {
        // A random start keeps a writer from before a deletion out of the state that replaced it.
        var next = kind == ChangeKind.Delete ? 0 : Exists ? Version + 1 : Random.Shared.NextInt64(1, 1L << 62);
        var outcome = await store.CommitAsync(new StateChange(key, Version, next, kind, record) { Parts = parts ?? [] }, outputs);
        if (outcome == CommitOutcome.Stored)
        {
            Version = next;
        }

        return outcome;
    }
}
