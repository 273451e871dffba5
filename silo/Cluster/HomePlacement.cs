using System.IO.Hashing;
using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using Orleans.Runtime.Placement;
using TvFleet.Grains.Fleet;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Gives each grain a home by rendezvous hashing. Sensors spread evenly, every silo can tell which are its own without asking,
/// and a silo that joins or leaves moves only its share.
/// </summary>
[GenerateSerializer, Immutable, Alias("HomePlacement")]
internal sealed class HomePlacement : PlacementStrategy
{
    public static SiloAddress HomeOf(string key, IEnumerable<SiloAddress> silos)
    {
        var name = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(key));
        return silos.MaxBy(silo => Affinity(name, silo.Endpoint)) ?? throw new OrleansException("No silo is active.");
    }

    /// <summary>The address alone counts, so a silo that restarts gets the same share again.</summary>
    private static ulong Affinity(ulong name, IPEndPoint silo) =>
        XxHash64.HashToUInt64(MemoryMarshal.AsBytes([name, XxHash3.HashToUInt64(silo.Address.GetAddressBytes()), (ulong)silo.Port]));

    internal sealed class Director : IPlacementDirector
    {
        private static readonly GrainType Node = GrainType.Create(INodeGrain.Type);

        public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
        {
            var (silos, key) = (context.GetCompatibleSilos(target), target.GrainIdentity.Key.ToString() ?? "");
            return Task.FromResult(target.GrainIdentity.Type != Node
                ? HomeOf(key, silos)
                : Array.Find(silos, silo => silo.ToParsableString() == key) ?? throw new SiloUnavailableException($"Silo {key} is gone."));
        }
    }
}
