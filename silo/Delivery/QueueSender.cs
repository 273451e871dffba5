using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Delivery;

/// <summary>Sends an output what is queued for it, at least once. Every silo has one; the holder of the lease does the work.</summary>
internal sealed partial class QueueSender(
    IOutput output, IStore store, QueueLimiter limiter, TimeProvider clock, ILogger<QueueSender> log) : PeriodicService(clock)
{
    private static readonly TimeSpan LeaseTerm = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StopGrace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan GatheringRest = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestRest = TimeSpan.FromSeconds(3);
    private static readonly (string Queue, QueueItem[] Items) Nothing = ("", []);

    private readonly RecentEvent _loss = new(clock, TimeSpan.FromMinutes(1));
    private volatile string? _problem;
    private Task _renewing = Task.CompletedTask;
    private long _leasedAt;
    private int _failures;

    /// <summary>The items of a delivery that failed. The same are offered again, so that the output can go on where it was.</summary>
    private (string Queue, QueueItem[] Items) _retry = Nothing;

    /// <summary>Delivered, and not yet taken off the queue because the store was away. It is not sent again.</summary>
    private (string Queue, long ThroughId, Tally Fate)? _unsettled;

    /// <summary>While it says no, the lease is left to run out.</summary>
    public Func<bool> WantsLease { get; init; } = () => true;

    private bool HoldsLease => Interlocked.Read(ref _leasedAt) is var at and not 0 && Clock.GetElapsedTime(at) < LeaseTerm;

    /// <summary>This silo has added to a queue. What others add is found by looking.</summary>
    public void Notice(string queue)
    {
        if (output.Queues.Contains(queue))
        {
            Wake();
        }
    }

    public OutputStatus Status()
    {
        var totals = output.Queues.Select(limiter.TotalsOf).Aggregate((sum, next) => sum.Plus(next));
        return new(output.Name, output.Target, _problem ?? _loss.Text, totals.Waiting, totals.Delivered, totals.Rejected, totals.Dropped);
    }

    public IEnumerable<HealthProblem> Problems()
    {
        var kind = output.Name == QueuePlan.Influx ? "influx" : "receiver";
        if (_problem is { } problem)
        {
            yield return HealthProblem.Warning(
                $"{kind}-failing", $"Delivery to {output.Target} fails, and is tried again: {problem}", holdSeconds: 60);
        }

        if (_loss.Text is { } loss)
        {
            yield return HealthProblem.Warning($"{kind}-loss", $"Not everything reached {output.Target}: {loss}");
        }
    }

    /// <summary>
    /// Keeps the lease, also through a slow delivery. Call it a few times in each term. It does not wait, as a shard that hangs
    /// must not cost the others their leases.
    /// </summary>
    public void RenewLease() => _renewing = _renewing.IsCompleted && WantsLease() ? RenewLeaseAsync() : _renewing;

    /// <summary>Delivers what it can in a moment, and hands the lease on at once.</summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(StopGrace);
        await DrainAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((Task)store.LeaseAsync(output.Name, TimeSpan.Zero)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        if (!HoldsLease)
        {
            _problem = null;
            return 4 * ShortestRest;
        }

        // A delivery under way gets a moment to finish at a stop, so that a clean restart repeats nothing.
        using var patience = new CancellationTokenSource(Patience, Clock);
        using var hurry = stop.Register(() => patience.CancelAfter(StopGrace));
        try
        {
            var rest = await MoveAsync(patience.Token);
            return rest == ShortestRest ? await RestUntilWokenAsync(rest, stop) : rest;
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            var problem = error is OperationCanceledException ? "it did not answer in time." : error.Message;
            if (_problem is null)
            {
                LogFailing(output.Target, problem);
            }

            _problem = problem;
            var backOff = TimeSpan.FromTicks(Math.Min(LongestRest.Ticks, ShortestRest.Ticks << Math.Min(++_failures, 10)));
            return error is RetryLaterException { Delay: var asked } && asked > backOff ? asked : backOff;
        }
        catch (Exception)
        {
            throw new OperationCanceledException(stop);
        }
    }

    private async Task RenewLeaseAsync()
    {
        try
        {
            var asked = Clock.GetTimestamp();
            Interlocked.Exchange(ref _leasedAt, await store.LeaseAsync(output.Name, LeaseTerm) ? asked : 0);
        }
        catch (IOException)
        {
            // The lease runs out, and the store's own alert says why.
        }
    }

    private async Task DrainAsync(CancellationToken cancel)
    {
        while (HoldsLease && _problem is null && await MoveAsync(cancel) == TimeSpan.Zero)
        {
            cancel.ThrowIfCancellationRequested();
        }
    }

    private async Task<TimeSpan> MoveAsync(CancellationToken cancel)
    {
        await output.PrepareAsync(cancel);
        var (queue, items) = await SettleAsync() ? await PeekAsync() : Nothing;
        var full = items.Length == output.MostItems || items.Sum(item => item.Weight) >= output.MostBytes;
        if (items.Length > 0 && !full && _retry.Queue != queue && !output.IsDue(items))
        {
            return GatheringRest;
        }

        // This process may have been frozen since it last looked.
        if (items.Length > 0 && HoldsLease)
        {
            items = _retry.Queue == queue && _retry.Items[0].Id == items[0].Id ? _retry.Items : items;
            _retry = (queue, items);
            var delivery = await output.DeliverAsync(items, cancel);
            (_unsettled, _retry) = ((queue, items[^1].Id, delivery.Fate), Nothing);
            NoteLoss(delivery);
            await SettleAsync();
        }

        if (_problem is not null)
        {
            LogRecovered(output.Target);
        }

        var more = _failures > 0 || full;
        (_problem, _failures) = (null, 0);
        return more ? TimeSpan.Zero : items.Length > 0 ? output.Linger : ShortestRest;
    }

    private void NoteLoss(DeliveryResult delivery)
    {
        if (delivery.Loss is { } loss)
        {
            if (_loss.Text is null || delivery.Fate.Dropped > 0)
            {
                LogLoss(output.Target, delivery.Fate.Rejected, delivery.Fate.Dropped, loss);
            }

            _loss.Set(loss);
        }
    }

    // A store that is away is no fault of the output's, and has its own alert.
    private async Task<(string Queue, QueueItem[] Items)> PeekAsync()
    {
        try
        {
            return (output.Queues is [var only] ? only : await store.FirstWaitingAsync(output.Queues)) is { } queue
                ? (queue, await store.PeekAsync(queue, output.MostItems, output.MostBytes))
                : Nothing;
        }
        catch (IOException)
        {
            return Nothing;
        }
    }

    private async Task<bool> SettleAsync()
    {
        try
        {
            await (_unsettled is var (queue, throughId, fate) ? store.SettleAsync(queue, throughId, fate) : Task.CompletedTask);
            _unsettled = null;
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Delivery to {Target} fails, and is tried again: {Problem}")]
    private partial void LogFailing(string target, string problem);

    [LoggerMessage(LogLevel.Information, "Delivery to {Target} works again.")]
    private partial void LogRecovered(string target);

    [LoggerMessage(LogLevel.Warning, "Of a delivery to {Target}, {Rejected} were rejected and {Dropped} dropped: {Loss}")]
    private partial void LogLoss(string target, long rejected, long dropped, string loss);
}
