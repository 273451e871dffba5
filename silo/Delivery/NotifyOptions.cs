namespace TvFleet.Silo.Delivery;

/// <summary>One entry of the <c>notify</c> section.</summary>
public sealed record NotifyOptions
{
    public Uri? Webhook { get; init; }

    public Uri? Alertmanager { get; init; }

    /// <summary>Keeps the secrets out of logs.</summary>
    public override string ToString() => nameof(NotifyOptions);
}
