using TvFleet.Grains.Sensors;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Declares a silo dead as soon as its machine says that nothing listens on its port. Orleans waits for three probes to fail,
/// as it must for a silo that is only slow, and meanwhile that silo's sensors are not watched.
/// </summary>
internal sealed class DeadSiloWatch(
    IGrainFactory grains, ISiloStatusOracle oracle, IClusterMembershipService membership, TimeProvider clock) : PeriodicService(clock)
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(500);

    private SiloAddress[] _refusedBefore = [];

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        SiloAddress[] others = [.. oracle.GetActiveSilos().Except([oracle.SiloAddress])];
        var refusals = await Task.WhenAll(others.Select(silo => IsGoneAsync(silo, stop)));
        SiloAddress[] refused = [.. others.Where((_, index) => refusals[index])];
        foreach (var silo in refused.Intersect(_refusedBefore))
        {
            // Should Redis be away, the next round tries again.
            await ((Task)membership.TryKill(silo)).WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _refusedBefore = refused;
        return Beat;
    }

    /// <summary>Only a silo that fails to answer a call has its port tried, since a bare connection is noise in its log.</summary>
    private async Task<bool> IsGoneAsync(SiloAddress silo, CancellationToken stop)
    {
        try
        {
            var intake = grains.GetGrain<IIntakeGrain>(silo.ToParsableString());
            await intake.TakeAsync(IntakeWire.Pack(batches: [])).WaitAsync(Beat, Clock, stop);
            return false;
        }
        catch (Exception)
        {
            return await Ports.RefusesAsync(silo.Endpoint, Clock, stop);
        }
    }
}
