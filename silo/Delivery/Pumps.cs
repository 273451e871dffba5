namespace TvFleet.Silo.Delivery;

/// <summary>Runs the pumps and the couriers, and renews the leases.</summary>
internal sealed class Pumps(Pump[] pumps, Courier[] couriers, TimeProvider clock) : Repeating(clock)
{
    private readonly Repeating[] _workers = [.. pumps, .. couriers];

    public IReadOnlyList<Pump> All => pumps;

    public override Task StartAsync(CancellationToken cancellationToken) =>
        Task.WhenAll([base.StartAsync(cancellationToken), .. _workers.Select(worker => worker.StartAsync(cancellationToken))]);

    public override Task StopAsync(CancellationToken cancellationToken) =>
        Task.WhenAll([base.StopAsync(cancellationToken), .. _workers.Select(worker => worker.StopAsync(cancellationToken))]);

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        try
        {
            await Task.WhenAll(pumps.Select(pump => pump.RenewLeaseAsync()));
        }
        catch (IOException)
        {
            // The leases run out, and the store's own alert says why.
        }

        return TimeSpan.FromMilliseconds(500);
    }
}
