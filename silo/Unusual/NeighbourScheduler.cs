using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Grains.Unusual;
using TvFleet.Silo.Cluster;

namespace TvFleet.Silo.Unusual;

/// <summary>Calls the assets whose sensors on this silo have new samples, so that they are judged by their neighbours.</summary>
internal sealed partial class NeighbourScheduler(
    ActiveSensors active,
    SensorBalancer balancer,
    ILocalSilo silo,
    IStateStore store,
    IGrainFactory grains,
    TimeProvider clock,
    ILogger<NeighbourScheduler> log) : PeriodicService(clock)
{
    private const int AtOnce = 8;

    // A round looks at each sensor, so a larger fleet has fewer. Even the slowest keeps up with a window at 10 Hz.
    private const double SecondsPerSensor = 0.003, ShortestRest = 2, LongestRest = 30;

    // The assets of a round take turns at most so far apart. All at once, they would hold up the samples.
    private static readonly TimeSpan LongestTurn = TimeSpan.FromMilliseconds(50);

    // For each asset, what its sensors were like when it had last taken all their samples. Null while some are left.
    private Dictionary<Asset, int?> _taken = [];

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        var rest = TimeSpan.FromSeconds(Math.Clamp(active.Count * SecondsPerSensor, ShortestRest, LongestRest));

        // Groups that were formed from half of an asset would have to learn again.
        if (!store.TakesSamples || balancer.IsLoading)
        {
            return TimeSpan.FromSeconds(ShortestRest);
        }

        // An asset that has lost its sensors gets a last call, in which it deletes what it had learned.
        var least = silo.Members.Length > 1 ? 1 : 2;
        var assets = active.All.Select(sensor => (sensor.Asset, Sensor: sensor)).Where(pair => pair.Asset is not null)
            .ToLookup(pair => pair.Asset!, pair => pair.Sensor);
        var due = assets.Where(sensors => sensors.Count() >= least).Select(sensors => sensors.Key).Union(_taken.Keys)
            .OrderBy(asset => asset.GetHashCode()).ToArray();
        var (taken, started) = (new int?[due.Length], Clock.GetTimestamp());
        var turn = TimeSpan.FromTicks(Math.Min(LongestTurn.Ticks, rest.Ticks / (due.Length + 1)));
        var options = new ParallelOptions { MaxDegreeOfParallelism = AtOnce, CancellationToken = stop };
        await Parallel.ForAsync(0, due.Length, options, async (i, _) =>
        {
            await Task.Delay(TimeSpan.FromTicks(Math.Max(0, ((i * turn) - Clock.GetElapsedTime(started)).Ticks)), Clock, stop);
            var sensors = assets[due[i]].ToArray();
            var mark = sensors.Aggregate(0, (sum, sensor) => sum ^ HashCode.Combine(sensor.Id, sensor.Newest.Time, sensor.NormalMark));
            taken[i] = _taken.GetValueOrDefault(due[i]) == mark || await RunAsync(due[i], sensors, rest, stop) ? mark : null;
        });
        _taken = due.Zip(taken).Where(pair => pair.Second is null || assets[pair.First].Count() >= least).ToDictionary();
        return rest - (Math.Max(0, due.Length - 1) * turn);
    }

    private async Task<bool> RunAsync(Asset asset, ActiveSensor[] sensors, TimeSpan rest, CancellationToken stop)
    {
        try
        {
            return await grains.GetGrain<IAssetGrain>(asset.Key).RunAsync([.. sensors.Select(sensor => sensor.Id)], rest).WaitAsync(stop);
        }
        catch (Exception error) when (!Outage.Explains(error))
        {
            LogFailed(asset.Name, error);
            return true;
        }
        catch (Exception)
        {
            // The store or a silo is away, which has its own alert.
            return false;
        }
    }

    [LoggerMessage(LogLevel.Error, "The sensors of '{Asset}' could not be judged by their neighbours.")]
    private partial void LogFailed(string asset, Exception error);
}
