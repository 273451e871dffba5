using Microsoft.Extensions.Hosting;

namespace TvFleet.Silo;

/// <summary>A service that takes one step after another. Each step says how long to rest before the next.</summary>
internal abstract class PeriodicService(TimeProvider clock) : BackgroundService
{
    private volatile TaskCompletionSource _woken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    protected TimeProvider Clock => clock;

    /// <summary>Ends <see cref="RestUntilWokenAsync"/>, or the next one.</summary>
    public void Wake() => _woken.TrySetResult();

    protected abstract Task<TimeSpan> StepAsync(CancellationToken stop);

    /// <summary>For the end of a step, in place of a rest that <see cref="Wake"/> could not cut short.</summary>
    protected async Task<TimeSpan> RestUntilWokenAsync(TimeSpan most, CancellationToken stop)
    {
        await await Task.WhenAny(Task.Delay(most, clock, stop), _woken.Task);
        _woken = _woken.Task.IsCompleted ? new(TaskCreationOptions.RunContinuationsAsynchronously) : _woken;
        return TimeSpan.Zero;
    }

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
