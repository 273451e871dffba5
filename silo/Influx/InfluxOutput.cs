using System.Globalization;
using System.Text.RegularExpressions;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Storage;
using static System.Net.HttpStatusCode;

namespace TvFleet.Silo.Influx;

/// <summary>Writes the backlog to InfluxDB. Writing a point again changes nothing, so a failed delivery is simply repeated whole.</summary>
internal sealed partial class InfluxOutput(InfluxConnection influx) : IOutput
{
    private const int WritesAtOnce = 3;

    private readonly LineProtocol _lines = new();
    private bool _prepared;

    public string Queue => QueuePlan.Influx;

    public string Target => influx.Address;

    public int MostItems => 4096;

    public TimeSpan Linger => TimeSpan.FromMilliseconds(100);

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
        var sound = StoredPoints.Read(items, _lines);
        var batches = _lines.TakeBatches();
        var rejections = new Rejection[batches.Count];

        // After a failure, InfluxDB may come back as another version, or without our database.
        _prepared = false;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = WritesAtOnce, CancellationToken = cancel };
        await Parallel.ForAsync(0, batches.Count, parallel, async (i, stop) => rejections[i] = await WriteAsync(batches[i], stop));
        _prepared = true;

        var (rejected, damaged) = (rejections.Sum(part => part.Points), Math.Max(0, items.Sum(item => item.Count) - sound));
        var loss = damaged > 0
            ? StoredPoints.Damage(damaged)
            : rejections.Select(part => part.Cause).FirstOrDefault(cause => cause is not null);
        return new(new Tally(sound - rejected, rejected, damaged), loss);
    }

    [GeneratedRegex(@"dropped=(\d{1,9})")]
    private static partial Regex DroppedCount();

    /// <summary>InfluxDB keeps the good lines of a partial write, and mostly says how many it did not.</summary>
    private static int CountRejected(string answer, int lines)
    {
        var told = DroppedCount().Matches(answer).LastOrDefault()?.Groups[1].Value;
        var partial = answer.Contains("partial write", StringComparison.Ordinal);
        return told is not null ? Math.Clamp(int.Parse(told, CultureInfo.InvariantCulture), 1, lines) : partial ? 1 : lines;
    }

    private async Task<Rejection> WriteAsync(string batch, CancellationToken cancel)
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
        catch (HttpRequestException error) when (error.StatusCode is BadRequest or UnprocessableEntity or RequestEntityTooLarge)
        {
            return new Rejection(CountRejected(error.Message, batch.AsSpan().Count('\n')), error.Message);
        }
    }

    /// <summary>The start of a line near the middle; 0 when there is only one.</summary>
    private static int Middle(string batch) =>
        batch.IndexOf('\n', batch.Length / 2) + 1 is var next && next < batch.Length ? next : batch.LastIndexOf('\n', batch.Length - 2) + 1;

    private readonly record struct Rejection(int Points, string? Cause);
}
