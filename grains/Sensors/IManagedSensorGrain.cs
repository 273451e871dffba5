using TvFleet.Grains.Contracts;
using TvFleet.Grains.Unusual;

namespace TvFleet.Grains.Sensors;

/// <summary>A sensor, with the calls that only silos and the API make.</summary>
[Alias("ManagedSensor")]
public interface IManagedSensorGrain : ISensorGrain, ILearningSensorGrain
{
    const string Type = "sensor";

    [Alias("Summarize")]
    Task<SensorSummary?> SummarizeAsync();

    /// <summary>Brings the restoration of a sensor that was loaded for its rules up to date, and sends the points that it owes.</summary>
    [Alias("CatchUp")]
    Task CatchUpAsync();

    /// <summary>Ends this activation, so that the next call places the sensor anew.</summary>
    [Alias("Deactivate")]
    Task DeactivateAsync();
}
