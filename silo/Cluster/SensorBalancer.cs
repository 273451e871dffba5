using System.Net;
using Microsoft.Extensions.Logging;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Loads the sensors whose home is this silo, and hands over those whose home is now another.</summary>
internal sealed partial class SensorBalancer(
    Shards shards,
    ActiveSensors active,
    ListeningClocks clocks,
    ISiloStatusOracle oracle,
    SensorCalls calls,
    TimeProvider clock,
    ILogger<SensorBalancer> log) : PeriodicService(clock)
{
    private static readonly TimeSpan SoonRound = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RoutineRound = TimeSpan.FromMinutes(1);

    private SiloAddress[] _silos = [];
    private int? _lastFound;
    private int _loading;
    private long _lastRound;
    private TimeSpan _nextRound;

    /// <summary>It is loading sensors, which are not watched until then.</summary>
    public bool IsLoading => Volatile.Read(ref _loading) > 0;

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        var silos = ActiveSilos();
        if (!silos.SequenceEqual(_silos))
        {
            Announce(silos);
            (_silos, _nextRound) = (silos, TimeSpan.Zero);
        }

        if (clocks.Known && silos.Contains(oracle.SiloAddress) && Clock.GetElapsedTime(_lastRound) >= _nextRound)
        {
            // Calls fail while silos learn of a change, so rounds follow each other closely until they stop making a difference.
            var found = await MakeRoundAsync(stop);
            var backOff = TimeSpan.FromTicks(Math.Clamp(2 * _nextRound.Ticks, SoonRound.Ticks, RoutineRound.Ticks));
            _nextRound = found is not null && found == _lastFound ? backOff : SoonRound;
            (_lastFound, _lastRound) = (found, Clock.GetTimestamp());
        }

        return TimeSpan.FromMilliseconds(_lastRound == 0 ? 20 : 200);
    }

    private SiloAddress[] ActiveSilos() => [.. oracle.GetActiveSilos().Order()];

    private void Announce(SiloAddress[] silos)
    {
        foreach (var gone in _silos.Except(silos))
        {
            LogGone(gone.Endpoint, silos.Length);
        }

        foreach (var joined in silos.Except([oracle.SiloAddress, .. _silos]))
        {
            LogJoined(joined.Endpoint, silos.Length);
        }
    }

    private bool LivesHere(string id) => HomePlacement.HomeOf(id, _silos).Equals(oracle.SiloAddress);

    /// <summary>How many sensors it found misplaced or not loaded, or null when a shard is away.</summary>
    private async Task<int?> MakeRoundAsync(CancellationToken stop)
    {
        // A misplaced sensor is watched all the same, so it can wait.
        var inactive = await Task.WhenAll(shards.All.Select(shard => LoadAsync(shard.Store, stop)));
        string[] misplaced = [.. active.All.Select(sensor => sensor.Id).Where(id => !LivesHere(id) && !shards.Of(id).Health.Failing)];
        await calls.EachAsync(WhileSilosStay(misplaced), MoveAsync, stop);
        return inactive.Contains(null) || shards.All.Any(shard => shard.Health.Failing)
            ? null
            : misplaced.Length + inactive.Sum();
    }

    private async Task<int?> LoadAsync(IStore store, CancellationToken stop)
    {
        try
        {
            var stored = (await store.NamesAsync(StateKind.Sensor)).Concat(await store.NamesAsync(StateKind.Quarantine));
            string[] inactive = [.. stored.Where(id => !active.Contains(id) && LivesHere(id))];
            Interlocked.Increment(ref _loading);
            await calls.EachAsync(WhileSilosStay(inactive), sensor => sensor.RunDueAsync(), stop);
            Interlocked.Decrement(ref _loading);
            return inactive.Length;
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>A change of silos changes the homes, and the next round works from the new ones.</summary>
    private IEnumerable<string> WhileSilosStay(string[] ids) => ids.TakeWhile(_ => ActiveSilos().SequenceEqual(_silos));

    private static async Task MoveAsync(IManagedSensorGrain sensor)
    {
        await sensor.DeactivateAsync();
        await sensor.RunDueAsync();
    }

    [LoggerMessage(LogLevel.Warning, "Silo {Silo} is gone, and the others take over its sensors. Silos now: {Count}.")]
    private partial void LogGone(IPEndPoint silo, int count);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} shares the sensors. Silos now: {Count}.")]
    private partial void LogJoined(IPEndPoint silo, int count);
}
