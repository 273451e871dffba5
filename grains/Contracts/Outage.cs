namespace TvFleet.Grains.Contracts;

public static class Outage
{
    /// <summary>True when a grain call failed because the store or a silo is away, so that trying later may help.</summary>
    public static bool Explains(Exception error) =>
        error is TimeoutException or OrleansException or OperationCanceledException or ObjectDisposedException or IOException
            and not EndOfStreamException;
}
