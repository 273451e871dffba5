using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Mqtt;

public interface IBridgeStatus
{
    /// <summary>Samples can be taken: the bridge hears the broker, and the silos answer it.</summary>
    bool Ready { get; }

    BridgeReport Report();
}
