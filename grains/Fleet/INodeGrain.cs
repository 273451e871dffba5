using TvFleet.Grains.Contracts;
using TvFleet.Grains.Running;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Fleet;

/// <summary>Lists what one silo holds. Its key is that silo's address, and it is placed there.</summary>
[Alias("Node")]
public interface INodeGrain : IGrainWithStringKey
{
    const string Type = "node";

    /// <summary>How many match, and the ids up to the end of the page, as the page's start depends on the other silos.</summary>
    [Alias("Find")]
    Task<SensorIds> FindAsync(SensorQuery query);

    [Alias("Branches")]
    Task<TopicBranch[]> BranchesAsync(string? path);

    /// <summary>The active alerts as their sensors know them, without what operators did.</summary>
    [Alias("ActiveAlerts")]
    Task<Alert[]> ActiveAlertsAsync();

    /// <inheritdoc cref="SampleFetcher.Recent"/>
    [Alias("RecentSamples")]
    Task<SharedSamples?[]> RecentSamplesAsync(string[] sensors, string assetKey, long after);

    [Alias("RunStates")]
    Task<RunState[]> RunStatesAsync(long writtenSince);

    [Alias("Report")]
    Task<SiloReport> ReportAsync();
}

/// <param name="Keys">For each id, what it is sorted by: the least comes first.</param>
[GenerateSerializer, Immutable, Alias("SensorIds")]
public sealed record SensorIds(int Total, string[] Ids, double[]? Keys = null);
