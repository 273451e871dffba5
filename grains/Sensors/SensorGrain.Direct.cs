using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;
using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Sensors;

// A message of Orleans costs more than the sample that it brings, so the sensor's own silo hands it batches without one.
// Those and the calls through Orleans take turns, and the sensor still does one thing at a time.
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never made.")]
internal sealed partial class SensorGrain : IIncomingGrainCallFilter
{
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>That of the base class works only within a call through Orleans.</summary>
    private new IGrainFactory GrainFactory => GrainContext.ActivationServices.GetRequiredService<IGrainFactory>();

    async Task IIncomingGrainCallFilter.Invoke(IIncomingGrainCallContext context)
    {
        await _turn.WaitAsync();
        try
        {
            await context.Invoke();
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Null while the sensor is busy, and once it is leaving this silo.</summary>
    internal async Task<Receipt?> TakeDirectlyAsync(SampleBatch batch)
    {
        if (!_turn.Wait(0))
        {
            return null;
        }

        try
        {
            return _listing.Listed ? await TakeAsync(batch) : null;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>Waits for a batch that was handed over directly, and lets no other in.</summary>
    private Task TakeLastTurnAsync() => _turn.WaitAsync();
}
