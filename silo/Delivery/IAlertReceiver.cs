using TvFleet.Grains.Contracts;

namespace TvFleet.Silo.Delivery;

/// <summary>Somewhere that alerts are sent. Each receiver has a durable queue of its own, which is sent in order and retried.</summary>
public interface IAlertReceiver
{
    /// <summary>Names the queue, so it must be the same after a restart. It is shown to users and holds no secret.</summary>
    string Name { get; }

    /// <summary>The address, without secrets.</summary>
    string Target { get; }

    /// <summary>How often the receiver must hear again of the alerts still active; null for never.</summary>
    TimeSpan? RemindEvery { get; }

    /// <summary>Throws <see cref="DeliveryRejectedException"/> when trying again cannot help; any other exception is retried.</summary>
    Task SendAsync(Alert change, CancellationToken cancel);

    Task RemindAsync(IReadOnlyList<Alert> active, CancellationToken cancel);
}

public sealed class DeliveryRejectedException(string message) : Exception(message);
