using TvFleet.Grains.Contracts;

namespace TvFleet.Silo.Cluster;

/// <summary>What this process knows of itself, in any role.</summary>
public sealed class NodeState : IFatalErrorHandler
{
    private readonly TaskCompletionSource<string> _evicted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile string? _waiting = "It is starting.";

    /// <summary>Why grains cannot be called yet, or any more; null while they can.</summary>
    public string? Waiting
    {
        get => _waiting;
        set => _waiting = value;
    }

    /// <summary>The report of the bridge in this process, if it has one.</summary>
    public Func<BridgeReport>? Bridge { get; set; }

    /// <summary>
    /// Ends, with the reason, when this silo can no longer be part of the cluster. Left to itself, Orleans would kill the process.
    /// </summary>
    public Task<string> Evicted => _evicted.Task;

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        _evicted.TrySetResult(exception is null ? "the other silos took it for dead" : exception.Message);
}
