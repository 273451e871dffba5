using TvFleet.Grains.Storage;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Storage;
using static System.Net.HttpStatusCode;

namespace TvFleet.Silo.Influx;

/// <summary>Writes the backlog to InfluxDB. Writing a point again changes nothing, so an unconfirmed batch is sent again.</summary>
internal sealed class InfluxOutput(InfluxConnection influx, TimeProvider clock) : IOutput
{
    private readonly WriteWindow _window = new();
    private readonly LineProtocol _lines = new();
    private PendingDelivery? _delivery;
    private bool _prepared;

    public string Name => QueuePlan.Influx;

    public string Target => influx.Address;

    public int MostItems => _window.Items;

    public int MostBytes => _window.Bytes;

    public TimeSpan Linger => TimeSpan.FromMilliseconds(200);

    public async Task PrepareAsync(CancellationToken cancel)
    {
        try
        {
            await (_prepared ? Task.CompletedTask : influx.PrepareAsync(cancel));
        }
        catch (HttpRequestException error) when (error.StatusCode == Forbidden)
        {
            // A user who may only write cannot create the database. If it is missing, the first write says so.
        }

        _prepared = true;
    }

    public async Task<DeliveryResult> DeliverAsync(QueueItem[] items, CancellationToken cancel)
    {
        // A retry skips the batches already written. Otherwise a slow InfluxDB would time out before the last one every time.
        var again = _delivery is not null;
        if (_delivery?.Items != items)
        {
            _delivery = new PendingDelivery(items, StoredPoints.Read(items, _lines), _lines.TakeBatches());
        }

        if (again)
        {
            _window.Reset();
        }

        // After a failure, InfluxDB may come back as another version, or without our database.
        var (work, parallel) = (_delivery, new ParallelOptions { MaxDegreeOfParallelism = _window.Writes, CancellationToken = cancel });
        var started = clock.GetTimestamp();
        _prepared = false;
        await Parallel.ForAsync(
            0, work.Batches.Count, parallel, async (i, stop) => work.Done[i] ??= await WriteAsync(work.Batches[i], stop));
        (_prepared, _delivery) = (true, null);
        if (!again && (items.Length >= MostItems || items.Sum(item => item.Weight) >= MostBytes))
        {
            _window.Adapt(clock.GetElapsedTime(started));
        }

        var (rejected, damaged) = (work.Done.Sum(part => part?.Points ?? 0), Math.Max(0, items.Sum(item => item.Count) - work.Points));
        var cause = work.Done.Select(part => part?.Cause).FirstOrDefault(cause => cause is not null);
        return new(new Tally(work.Points - rejected, rejected, damaged), damaged > 0 ? StoredPoints.Damage(damaged) : cause);
    }

    private async Task<Rejection> WriteAsync(byte[] batch, CancellationToken cancel)
    {
        try
        {
            await influx.WriteAsync(batch, cancel);
            return default;
        }
        catch (HttpRequestException error) when (error.StatusCode == RequestEntityTooLarge && Middle(batch) is var middle and > 0)
        {
            var (first, second) = (await WriteAsync(batch[..middle], cancel), await WriteAsync(batch[middle..], cancel));
            return new Rejection(first.Points + second.Points, first.Cause ?? second.Cause);
        }
        catch (InfluxRefusalException refusal) when (refusal.RejectedOf(batch.AsSpan().Count((byte)'\n')) is { } rejected)
        {
            return new Rejection(rejected, refusal.Message);
        }
    }

    /// <summary>The start of a line near the middle; 0 when there is only one.</summary>
    private static int Middle(byte[] batch) => Array.IndexOf(batch, (byte)'\n', batch.Length / 2) + 1 is var next && next < batch.Length
        ? next
        : Array.LastIndexOf(batch, (byte)'\n', batch.Length - 2) + 1;

    private readonly record struct Rejection(int Points, string? Cause);

    private sealed record PendingDelivery(QueueItem[] Items, long Points, List<byte[]> Batches)
    {
        public Rejection?[] Done { get; } = new Rejection?[Batches.Count];
    }
}
