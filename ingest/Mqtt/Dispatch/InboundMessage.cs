using TvFleet.Ingest.Decoding;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>A message on its way to the store.</summary>
internal abstract class InboundMessage(string topic, ReadOnlyMemory<byte> payload)
{
    private int _holds = 1;

    public string Topic { get; } = topic;

    /// <summary>Cleared once the message is stored, to free its memory.</summary>
    public ReadOnlyMemory<byte> Payload { get; set; } = payload;

    /// <summary>How much of an oversized payload was not even read.</summary>
    public int SkippedBytes { get; init; }

    /// <summary>The broker sent it from its retained messages when we subscribed, so it may be of any age.</summary>
    public bool Retained { get; init; }

    /// <summary>MQTT's DUP flag: it has been sent before, and may have been stored.</summary>
    public bool IsResent { get; init; }

    /// <summary>Sent at QoS 0. No sender would keep it for us, so it is dropped when the bridge is full.</summary>
    public bool MayBeDropped { get; init; }

    /// <summary>Its sender may not publish on this topic, and is told so where the protocol can.</summary>
    public bool IsForbidden { get; set; }

    /// <summary>Whoever hands it in will call <see cref="Intake.Flush"/>.</summary>
    public bool WaitsForFlush { get; set; }

    public Route? Route { get; set; }

    /// <summary>An estimate of the memory that it takes while it waits.</summary>
    public long Bytes { get; set; }

    public long ArrivalTimestamp { get; set; }

    /// <summary>Its node in <see cref="PendingMessages"/>.</summary>
    public LinkedListNode<InboundMessage>? Node { get; set; }

    /// <summary>How many of the sensors that it waits for have a grain that keeps failing.</summary>
    public int BrokenHolds { get; set; }

    public bool WaitsOnlyForBroken => BrokenHolds >= _holds;

    /// <summary>Counts one more part that must be stored before the acknowledgement. The count starts at one, for decoding.</summary>
    public void Hold() => Interlocked.Increment(ref _holds);

    /// <summary>Counts a part as stored. True if it was the last.</summary>
    public bool Release() => Interlocked.Decrement(ref _holds) == 0;

    /// <summary>Called once everything in it is stored or refused for good. It runs under a lock, so it must be quick.</summary>
    public abstract void Acknowledge();
}
