namespace TvFleet.Grains.Contracts;

/// <summary>Takes the batches of many sensors to them at once, which costs far less than a call to each.</summary>
public interface ISensorCarrier
{
    /// <summary>For each, as <see cref="ISensorGrain.TakeAsync"/>. Null if there is no receipt yet: then call the sensor itself.</summary>
    Task<Receipt?>[] Take(ReadOnlySpan<SensorBatch> batches);
}

public readonly record struct SensorBatch(string Sensor, SampleBatch Batch);
