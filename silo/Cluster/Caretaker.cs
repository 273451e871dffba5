using System.Net;
using Microsoft.Extensions.Logging;
using TvFleet.Grains.Journals;
using TvFleet.Grains.Sensors;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Wakes the sensors whose home is this silo, and sends away those whose home is now another.</summary>
internal sealed partial class Caretaker(
    IStore store,
    Residents residents,
    ListeningClocks clocks,
    ISiloStatusOracle oracle,
    SensorCalls calls,
    TimeProvider clock,
    ILogger<Caretaker> log) : Repeating(clock)
{
    private static readonly TimeSpan RoutineRound = TimeSpan.FromMinutes(1);

    private SiloAddress[] _silos = [];
    private long _lastRound;
    private TimeSpan _nextRound;

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        SiloAddress[] silos = [.. oracle.GetActiveSilos().Order()];
        if (!silos.SequenceEqual(_silos))
        {
            Announce(silos);
            (_silos, _nextRound) = (silos, TimeSpan.Zero);
        }

        if (clocks.Known && silos.Contains(oracle.SiloAddress) && Clock.GetElapsedTime(_lastRound) >= _nextRound)
        {
            // A round that found work is followed by another soon, as silos learn of a change at different times.
            var backOff = TimeSpan.FromTicks(Math.Clamp(2 * _nextRound.Ticks, TimeSpan.TicksPerSecond, RoutineRound.Ticks));
            _nextRound = await MakeRoundAsync(stop) && _nextRound == RoutineRound ? TimeSpan.FromSeconds(1) : backOff;
            _lastRound = Clock.GetTimestamp();
        }

        return TimeSpan.FromMilliseconds(200);
    }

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

    /// <summary>True when it found anything to do.</summary>
    private async Task<bool> MakeRoundAsync(CancellationToken stop)
    {
        string[] strangers = [.. residents.Cards.Select(card => card.Id).Where(id => !LivesHere(id))];
        await calls.EachAsync(strangers, MoveAsync, stop);
        try
        {
            var asleep = Array.FindAll(await store.NamesAsync(JournalKind.Sensor), id => !residents.Contains(id) && LivesHere(id));
            await calls.EachAsync(asleep, sensor => sensor.AttendAsync(), stop);
            return strangers.Length + asleep.Length > 0;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private static async Task MoveAsync(IResidentGrain sensor)
    {
        await sensor.LeaveAsync();
        await sensor.AttendAsync();
    }

    [LoggerMessage(LogLevel.Warning, "Silo {Silo} is gone, and the others take over its sensors. Silos now: {Count}.")]
    private partial void LogGone(IPEndPoint silo, int count);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} shares the sensors. Silos now: {Count}.")]
    private partial void LogJoined(IPEndPoint silo, int count);
}
