using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Ingest.Decoding;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>Carries readings to their sensor grains: one call in flight for each, repeated with the same token until stored.</summary>
internal sealed partial class Dispatcher : IThreadPoolWorkItem, IDisposable
{
    // Both are in units of CallWindow.WeightOf. A turn takes about 10 ms, and other work gets the thread after it.
    private const int MostInFlight = 32 << 10;
    private const int MostInATurn = 4 << 10;

    private static readonly TimeSpan WindowTick = TimeSpan.FromMilliseconds(500);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, SensorQueue> _queues = [];
    private readonly ReadyQueues _ready = new();
    private readonly CallWindow _window = new(MostInFlight);
    private readonly long _run = Random.Shared.NextInt64(1, long.MaxValue);
    private readonly BridgeSettings _settings;
    private readonly IGrainFactory _grains;
    private readonly ISensorCarrier? _carrier;
    private readonly PendingMessages _pending;
    private readonly IngestCounters _counters;
    private readonly TimeProvider _clock;
    private readonly ILogger _logger;
    private readonly LogThrottle _failures;
    private readonly ITimer _timer;

    // A random start keeps tokens from repeating across restarts, whatever the clock does.
    private long _lastToken = Random.Shared.NextInt64(long.MaxValue / 2);
    private int _senders;
    private bool _stopped;

    public Dispatcher(
        BridgeSettings settings,
        IGrainFactory grains,
        PendingMessages pending,
        IngestCounters counters,
        TimeProvider clock,
        ILogger<Dispatcher> logger,
        ISensorCarrier? carrier = null)
    {
        _carrier = carrier;
        (_settings, _grains, _pending, _counters, _clock, _logger) = (settings, grains, pending, counters, clock, logger);
        _failures = new LogThrottle(clock);
        _timer = clock.CreateTimer(_ => Tick(), null, WindowTick, WindowTick);
    }

    /// <summary>How many sensors that have had a call before now wait for another, and for nothing else.</summary>
    public int KnownReady => _ready.Known;

    public void Enqueue(InboundMessage message, DecodedMessage decoded)
    {
        lock (_lock)
        {
            foreach (var sensor in decoded.Sensors)
            {
                if (!_queues.TryGetValue(sensor.Id, out var queue))
                {
                    queue = _queues[sensor.Id] = new SensorQueue(sensor.Id);
                }

                if (queue.IsIdle)
                {
                    _ready.Enqueue(queue);
                }

                message.Hold();
                var readings = message.IsResent
                    ? Array.ConvertAll(sensor.InOrder(), reading => reading with { Marks = reading.Marks | ReadingMarks.Resent })
                    : sensor.InOrder();
                queue.Add(new MessagePart(message, readings, sensor.Unit, decoded.ReportsOnChange));
            }

            if (!message.WaitsForFlush)
            {
                StartSender();
            }
        }
    }

    /// <inheritdoc cref="Intake.Flush"/>
    public void Flush()
    {
        lock (_lock)
        {
            StartSender();
        }
    }

    /// <summary>Starts the calls. It runs apart from the socket's reader, so that messages which arrive together share a batch.</summary>
    void IThreadPoolWorkItem.Execute()
    {
        var (calls, batches) = NextCalls();
        var carried = _carrier?.Take(CollectionsMarshal.AsSpan(batches));
        var next = 0;
        foreach (var (queue, ticket) in calls)
        {
            _ = CallAsync(queue, ticket, queue.Failures == 0 ? carried?[next++] : null);
        }

        lock (_lock)
        {
            _senders--;
            StartSender();
        }
    }

    /// <summary>Starts no more calls.</summary>
    public void Dispose()
    {
        _timer.Dispose();
        lock (_lock)
        {
            _stopped = true;
        }
    }

    private bool CanCall() => _ready.Count > 0 && _window.HasRoom && !_stopped;

    /// <param name="most">The sensors of this process do their work on the sender's thread, so a backlog needs one for each core.</param>
    private void StartSender(int most = 1)
    {
        if (_senders < most && CanCall())
        {
            _senders++;
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
    }

    private void Tick()
    {
        lock (_lock)
        {
            _window.Tick();
            StartSender();
        }
    }

    /// <summary>The calls of one turn, and the batches among them for the carrier.</summary>
    private (List<(SensorQueue, CallWindow.Ticket)> Calls, List<SensorBatch> Batches) NextCalls()
    {
        lock (_lock)
        {
            var room = Math.Min(_ready.Count, MostInATurn / CallWindow.WeightOf(1));
            var (calls, batches) = (new List<(SensorQueue, CallWindow.Ticket)>(room), new List<SensorBatch>(room));
            for (var weight = 0; weight < MostInATurn && CanCall();)
            {
                var queue = _ready.Dequeue();
                if (queue.Batch is null)
                {
                    queue.Pack(++_lastToken, _settings.Mqtt.ClientId, _run);
                }

                var ticket = _window.Begin(CallWindow.WeightOf(queue.Batch!.Readings.Length, isNew: queue.Grain is null));
                weight += ticket.Weight;
                calls.Add((queue, ticket));

                // A retry goes alone, so that a sensor in trouble holds up no other.
                if (queue.Failures == 0)
                {
                    batches.Add(new(queue.Sensor, queue.Batch));
                }
            }

            StartSender(Environment.ProcessorCount);
            return (calls, batches);
        }
    }

    private async Task CallAsync(SensorQueue queue, CallWindow.Ticket ticket, Task<Receipt?>? carried)
    {
        var (receipt, isBroken) = (new Receipt(BatchOutcome.TryAgain), false);
        try
        {
            var grain = queue.Grain ??= _grains.GetGrain<ISensorGrain>(queue.Sensor);
            receipt = (carried is null ? null : await carried) ?? await grain.TakeAsync(queue.Batch!);
        }
        catch (Exception error)
        {
            isBroken = !Outage.Explains(error);
            if (_failures.Allows(out var count))
            {
                LogCallFailed(
                    _logger, Excerpt.Of(queue.Sensor), count, error is TimeoutException ? "no answer in time" : Excerpt.Of(error.Message));
            }
        }

        lock (_lock)
        {
            _window.End(ticket);
            queue.SetBroken(isBroken);
            if (receipt.Outcome == BatchOutcome.TryAgain)
            {
                _ = RetryAsync(queue);
            }
            else
            {
                Finish(queue, receipt);
            }

            StartSender();
        }
    }

    private async Task RetryAsync(SensorQueue queue)
    {
        // Backs off from 50 ms to about a second, with jitter, so that thousands of sensors do not retry at the same moment.
        var milliseconds = (50 << Math.Min(queue.Failures++, 4)) * (1 + (Random.Shared.NextDouble() / 2));
        await Task.Delay(TimeSpan.FromMilliseconds(milliseconds), _clock);
        lock (_lock)
        {
            _ready.Enqueue(queue);
            StartSender();
        }
    }

    private void Finish(SensorQueue queue, Receipt receipt)
    {
        _counters.CountBatch(queue.Batch!, receipt, queue.Oldest, queue.Sensor);
        queue.Finish(_pending);
        if (!queue.IsIdle)
        {
            _ready.Enqueue(queue);
        }
        else if (receipt.Outcome == BatchOutcome.SensorLimit || _queues.Count > _settings.Limits.Sensors)
        {
            // An empty queue is kept only to reuse its grain reference, so it can go when there are too many.
            _queues.Remove(queue.Sensor);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Cannot reach sensor {Sensor}, so its messages wait (failures since last warned: {Count}): {Cause}")]
    private static partial void LogCallFailed(ILogger logger, string sensor, long count, string cause);
}
