namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>The messages taken and not yet stored, held to <c>limits.pending_messages</c> and <c>limits.pending_bytes</c>.</summary>
internal sealed class PendingMessages(BridgeSettings settings, TimeProvider clock)
{
    private readonly LinkedList<InboundMessage> _oldestFirst = [];
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource? _room;
    private long _bytes;

    /// <summary>The bridge is stopping, and takes nothing more.</summary>
    public bool IsClosed { get; private set; }

    public long Bytes => Interlocked.Read(ref _bytes);

    private bool IsFull => _oldestFirst.Count >= settings.Limits.PendingMessages || _bytes >= settings.Limits.PendingBytes;

    /// <summary>Null if there is room now, and otherwise a task that ends when there may be.</summary>
    public Task? WhenRoom()
    {
        lock (_oldestFirst)
        {
            return IsFull && !IsClosed ? (_room ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task : null;
        }
    }

    /// <summary>False once closed.</summary>
    public bool TryAdd(InboundMessage message)
    {
        lock (_oldestFirst)
        {
            if (IsClosed)
            {
                return false;
            }

            message.ArrivalTimestamp = clock.GetTimestamp();
            message.Node = _oldestFirst.AddLast(message);
            _bytes += message.Bytes;
            return true;
        }
    }

    /// <summary>Counts one part of a message as stored, and acknowledges the message after its last part.</summary>
    public void Release(InboundMessage message)
    {
        if (!message.Release())
        {
            return;
        }

        message.Payload = default;
        message.Acknowledge();
        lock (_oldestFirst)
        {
            _oldestFirst.Remove(message.Node!);
            _bytes -= message.Bytes;
            Signal();
        }
    }

    /// <summary>Ends when all that was taken is stored.</summary>
    public Task CloseAsync()
    {
        lock (_oldestFirst)
        {
            IsClosed = true;
            Signal();
            return _drained.Task;
        }
    }

    public (int Count, TimeSpan OldestAge) Measure()
    {
        lock (_oldestFirst)
        {
            var age = _oldestFirst.First is { } oldest ? clock.GetElapsedTime(oldest.Value.ArrivalTimestamp) : TimeSpan.Zero;
            return (_oldestFirst.Count, age);
        }
    }

    /// <summary>Whether a message may have waited so long, here or for room. Waiting only for broken sensors does not count.</summary>
    public bool HasWaited(TimeSpan wait)
    {
        lock (_oldestFirst)
        {
            var oldest = IsFull ? _oldestFirst.First?.Value : _oldestFirst.FirstOrDefault(message => !message.WaitsOnlyForBroken);
            return oldest is not null && clock.GetElapsedTime(oldest.ArrivalTimestamp) >= wait;
        }
    }

    private void Signal()
    {
        if (IsClosed || !IsFull)
        {
            _room?.SetResult();
            _room = null;
        }

        if (IsClosed && _oldestFirst.Count == 0)
        {
            _drained.TrySetResult();
        }
    }
}
