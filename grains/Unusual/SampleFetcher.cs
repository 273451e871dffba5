using TvFleet.Common;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;

namespace TvFleet.Grains.Unusual;

/// <summary>Gets a group's new samples in the cheapest way: from this silo's memory, from another silo's, or by a call.</summary>
public sealed class SampleFetcher(ActiveSensors active, RunStates runs, ILocalSilo silo, IGrainFactory grains, TimeProvider clock)
{
    /// <summary>Null for a sensor that is gone, or no longer belongs to the asset.</summary>
    public async Task<SharedSamples?[]> FetchAsync(string[] ids, string assetKey, long after)
    {
        var shared = Recent(ids, assetKey, after);
        int[] elsewhere = [.. Enumerable.Range(0, ids.Length).Where(i => shared[i] is null && !active.Contains(ids[i]))];
        if (elsewhere.Length > 0 && silo.Members is var members && members.Length <= elsewhere.Length)
        {
            var asked = Array.ConvertAll(elsewhere, i => ids[i]);
            var answers = await Task.WhenAll(
                members.Except([silo.Key]).Select(other => grains.GetGrain<INodeGrain>(other).RecentSamplesAsync(asked, assetKey, after)));
            foreach (var (place, i) in elsewhere.Index())
            {
                shared[i] = Array.Find(answers, answer => answer[place] is not null)?[place];
            }
        }

        await Task.WhenAll(Enumerable.Range(0, ids.Length).Where(i => shared[i] is null).Select(
            async i => shared[i] = await grains.GetGrain<IManagedSensorGrain>(ids[i]).ShareAsync(assetKey, after)));
        return shared;
    }

    /// <summary>What this silo can tell without a call. Null for each sensor that has to be asked.</summary>
    public SharedSamples?[] Recent(string[] ids, string assetKey, long after)
    {
        var (asset, wall) = (Asset.OfKey(assetKey), clock.UnixNow());
        return Array.ConvertAll(
            ids,
            id => active.Find(id) is { Quarantined: null, Recent: { } recent } sensor && sensor.Policy == active.Policy
                && recent.Asset == asset
                    ? recent.After(after, wall, runs)
                    : null);
    }
}
