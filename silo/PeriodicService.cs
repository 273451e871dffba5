using Microsoft.Extensions.Hosting;

namespace TvFleet.Silo;

/// <summary>A service that takes one step after another. Each step says how long to rest before the next.</summary>
internal abstract class PeriodicService(TimeProvider clock) : BackgroundService
{
    protected TimeProvider Clock => clock;

    protected abstract Task<TimeSpan> StepAsync(CancellationToken stop);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            while (true)
            {
                await Task.Delay(await StepAsync(stoppingToken), clock, stoppingToken);
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // Stopping is how it ends.
        }
    }
}
