using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Tells the fleet this silo's problems, and brings back the bridges' listening clocks.</summary>
internal sealed partial class Heartbeat(
    IGrainFactory grains, LocalSilo silo, ListeningClocks clocks, Shards shards, TimeProvider clock, ILogger<Heartbeat> log)
    : PeriodicService(clock)
{
    private readonly RecentEvent _refusing = new(clock, TimeSpan.FromSeconds(5));
    private bool _toldRefusing;

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        LogRefusals();
        try
        {
            clocks.Set(await grains.GetGrain<IFleetHealthGrain>(0).ReportSiloAsync(silo.Key, silo.Problems()).WaitAsync(stop));
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            // The clocks stand still meanwhile, so no sensor is taken for silent.
        }

        // No sensor loads before the first answer.
        return TimeSpan.FromMilliseconds(clocks.Known ? 250 : 50);
    }

    private void LogRefusals()
    {
        if (shards.Refusal is { } cause)
        {
            _refusing.Set(cause);
        }

        if (_refusing.Text is { } told && !_toldRefusing)
        {
            LogRefusing(told);
        }
        else if (_refusing.Text is null && _toldRefusing)
        {
            LogTaking();
        }

        _toldRefusing = _refusing.Text is not null;
    }

    [LoggerMessage(LogLevel.Warning, "Samples wait at the broker. {Cause}")]
    private partial void LogRefusing(string cause);

    [LoggerMessage(LogLevel.Information, "Samples are taken again.")]
    private partial void LogTaking();
}
