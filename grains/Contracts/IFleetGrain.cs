namespace TvFleet.Grains.Contracts;

/// <summary>The one grain, key 0, that hears every heartbeat and holds the system alerts. No sample passes through it.</summary>
[Alias("Fleet")]
public interface IFleetGrain : IGrainWithIntegerKey
{
    [Alias("ReportBridge")]
    Task ReportBridgeAsync(BridgeReport report);
}
