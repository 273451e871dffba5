using Microsoft.Extensions.DependencyInjection;
using TvFleet.Grains.Contracts;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Delivery;

/// <summary>Runs the senders and renews their leases. Those of receivers come and go with edits of the configuration.</summary>
/// <param name="ofPoints">The senders of samples and restored values, which last as long as the process.</param>
internal sealed class QueueSenders(
    QueueSender[] ofPoints, ReceiverSet receivers, Shards shards, IServiceProvider services, TimeProvider clock) : PeriodicService(clock)
{
    private volatile Running[] _running = [];
    private Task _following = Task.CompletedTask;

    public IReadOnlyList<QueueSender> All => [.. ofPoints, .. _running.Select(running => running.Queued)];

    /// <summary>Some system alert still waits in memory.</summary>
    public bool SendsDirectly => _running.Any(running => running.Direct.IsBusy);

    /// <summary>One for each output, over all shards.</summary>
    public OutputStatus[] Status() =>
    [
        .. All.Select(sender => sender.Status()).GroupBy(part => part.Name).Select(parts => parts.Aggregate((sum, part) => new(
            sum.Name,
            sum.Target,
            sum.Problem ?? part.Problem,
            sum.Waiting + part.Waiting,
            sum.Delivered + part.Delivered,
            sum.Rejected + part.Rejected,
            sum.Dropped + part.Dropped))),
    ];

    public void SendDirectly(Alert[] changes)
    {
        foreach (var running in _running)
        {
            Array.ForEach(Array.FindAll(changes, change => receivers.TakesAtOnce(running.Member.Name, change)), running.Direct.Send);
        }
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        shards.First.States.Queued += queue => Array.ForEach(_running, running => running.Queued.Notice(queue));
        await Task.WhenAll([FollowReceiversAsync(), .. ofPoints.Select(sender => sender.StartAsync(cancellationToken))]);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await _following.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        PeriodicService[] workers = [.. All, .. _running.Select(running => running.Direct)];
        await Task.WhenAll(workers.Select(worker => worker.StopAsync(cancellationToken)));
    }

    protected override Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        // Not awaited, as a sender takes seconds to stop and the others' leases must not run out meanwhile.
        _following = _following.IsCompleted ? FollowReceiversAsync() : _following;
        foreach (var sender in All)
        {
            sender.RenewLease();
        }

        return Task.FromResult(TimeSpan.FromMilliseconds(500));
    }

    /// <summary>An edited receiver's old sender stops before its new one starts, as they share a queue and a lease.</summary>
    private async Task FollowReceiversAsync()
    {
        var members = receivers.Members;
        var outdated = Array.FindAll(_running, running => !members.Contains(running.Member));
        PeriodicService[] ending =
        [
            .. outdated.Select(running => running.Queued),
            .. outdated.Where(running => members.All(member => member.Name != running.Member.Name)).Select(running => running.Direct),
        ];
        await Task.WhenAll(ending.Select(worker => worker.StopAsync(CancellationToken.None)));
        _running = await Task.WhenAll(members.Select(RunAsync));
        Array.ForEach(ending, worker => worker.Dispose());
    }

    private async Task<Running> RunAsync(ReceiverSet.Member member)
    {
        var before = Array.Find(_running, running => running.Member.Name == member.Name);
        if (before?.Member == member)
        {
            return before;
        }

        var output = ActivatorUtilities.CreateInstance<AlertOutput>(services, member.Receiver, member.Entry.GroupTime);
        var queued = ActivatorUtilities.CreateInstance<QueueSender>(services, output);

        // What waits in memory goes on to the edited receiver.
        var direct = before?.Direct ?? new DirectSender(member.Receiver, Clock);
        direct.Receiver = member.Receiver;
        await (before is null ? direct.StartAsync(CancellationToken.None) : Task.CompletedTask);
        await queued.StartAsync(CancellationToken.None);
        return new(member, queued, direct);
    }

    private sealed record Running(ReceiverSet.Member Member, QueueSender Queued, DirectSender Direct);
}
