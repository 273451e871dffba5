using Microsoft.Extensions.DependencyInjection;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Has the sensors of this silo take their batches on the caller's thread, and then share a commit.</summary>
internal sealed class LocalCarrier(ActiveSensors active, IServiceProvider services) : ILocalCarrier
{
    private static readonly Task<Receipt?> NotHere = Task.FromResult<Receipt?>(null);

    /// <summary>Found late, since the shards need the built-in broker, which needs this.</summary>
    private Shard[] Shards => field ??= services.GetRequiredService<Shards>().All;

    public Task<Receipt?>[] Take(ReadOnlySpan<SensorBatch> batches)
    {
        var receipts = new Task<Receipt?>[batches.Length];
        Array.ForEach(Shards, shard => shard.States.BeginGathering());
        try
        {
            for (var i = 0; i < receipts.Length; i++)
            {
                receipts[i] = active.Find(batches[i].Sensor)?.TakeAsync(batches[i].Batch) ?? NotHere;
            }

            return receipts;
        }
        finally
        {
            Array.ForEach(Shards, shard => shard.States.EndGathering());
        }
    }
}
