using Orleans.Concurrency;
using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Sensors;

/// <summary>Hands out batches to the sensors of one silo. Its key is that silo's address, and it is placed there.</summary>
[Alias("Intake")]
public interface IIntakeGrain : IGrainWithStringKey
{
    const string Type = "intake";

    /// <summary>A receipt for each batch; null for one whose sensor failed, or is slow to answer. See <see cref="IntakeWire"/>.</summary>
    [Alias("Take")]
    [return: Immutable]
    Task<byte[]> TakeAsync([Immutable] byte[] batches);
}

/// <summary>Reaches only the sensors that are active on this silo.</summary>
public interface ILocalCarrier : ISensorCarrier;

[Reentrant, GrainType(IIntakeGrain.Type)]
internal sealed class IntakeGrain(ILocalCarrier carrier, IGrainFactory grains) : Grain, IIntakeGrain
{
    /// <summary>Well within the caller's time-out, so that one sensor cannot cost the others their receipts.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    public Task<byte[]> TakeAsync(byte[] batches) => Task.Run(async () =>
    {
        var unpacked = IntakeWire.UnpackBatches(batches);
        var calls = carrier.Take(unpacked);
        for (var i = 0; i < calls.Length; i++)
        {
            calls[i] = calls[i] is { IsCompletedSuccessfully: true, Result: null } ? CallAsync(unpacked[i]) : calls[i];
        }

        var all = Task.WhenAll((Task[])calls);
        all.Ignore();
        await all.WaitAsync(Patience)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return IntakeWire.Pack(Array.ConvertAll(calls, call => call.IsCompletedSuccessfully ? call.Result : null));
    });

    private async Task<Receipt?> CallAsync(SensorBatch one) => await grains.GetGrain<ISensorGrain>(one.Sensor).TakeAsync(one.Batch);
}
