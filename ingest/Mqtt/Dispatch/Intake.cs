using Microsoft.Extensions.Logging;
using TvFleet.Common;
using TvFleet.Ingest.Decoding;
using TvFleet.Ingest.Decoding.Sparkplug;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>Where every message enters: waits for room, decodes it, counts what is left out, and queues the rest for the sensors.</summary>
internal sealed partial class Intake : IBridgeInput
{
    private const int MessageOverheadBytes = 256;
    private const int SensorOverheadBytes = 128;
    private const int ReadingBytes = 24;
    private const int PlentyBytes = 4 << 20;
    private const int PlentySensors = 256;
    private const string Overload = "too much waits for the store (limits.pending_messages, pending_bytes), and QoS 0 cannot";

    private readonly Lock _decoding = new();
    private readonly MessageDecoder _decoder;
    private readonly BirthSaver _births;
    private readonly PendingMessages _pending;
    private readonly Dispatcher _dispatcher;
    private readonly IngestCounters _counters;
    private readonly TimeProvider _clock;
    private readonly ILogger _logger;

    public Intake(
        BridgeSettings settings,
        PendingMessages pending,
        Dispatcher dispatcher,
        IngestCounters counters,
        BridgeMemory memory,
        TimeProvider clock,
        ILogger<Intake> logger)
    {
        (_pending, _dispatcher, _counters, _clock, _logger) = (pending, dispatcher, counters, clock, logger);
        _decoder = new MessageDecoder(settings.Mqtt.Routes, settings.Limits);
        _births = new BirthSaver(memory, pending, _decoding);
    }

    public event Action<string, byte[]>? CommandWanted;

    /// <summary>
    /// The sensors have plenty to go on with, so more messages would only wait in memory. Stuck or new sensors do not count,
    /// as the messages of others must get past them.
    /// </summary>
    public bool IsWellAhead => _pending.Bytes > PlentyBytes && _dispatcher.KnownReady > PlentySensors;

    /// <summary>Ends once the message is queued. Call it for one message at a time on each connection, to keep their order.</summary>
    /// <returns>False if the bridge is stopping, so that the message will never be acknowledged.</returns>
    public async ValueTask<bool> TakeAsync(InboundMessage message, CancellationToken cancel = default)
    {
        if (message.Topic.StartsWith(RouteFilters.OwnTopics, StringComparison.Ordinal))
        {
            message.Acknowledge();
            return true;
        }

        var sparkplug = _decoder.AsSparkplug(message.Topic);
        var nodeId = sparkplug?.NodeId;

        // After a lost birth or death, aliases could put values under the wrong names.
        var mayBeDropped = message.MayBeDropped && sparkplug is not ({ IsBirth: true } or { IsDeath: true });
        EdgeNode? loaded = null;
        while (!_pending.IsClosed)
        {
            Task? room;
            lock (_decoding)
            {
                room = _pending.WhenRoom();
                if (room is null && HasBirths(nodeId, loaded))
                {
                    return TryQueue(message);
                }
            }

            if (room is null)
            {
                loaded = await _births.LoadAsync(nodeId!, cancel);
            }
            else if (mayBeDropped)
            {
                _counters.CountRefused(message, Cause.Overload, Overload);
                return true;
            }
            else
            {
                await room.WaitAsync(cancel);
            }
        }

        return false;
    }

    public async Task TakeAsync(string topic, ReadOnlyMemory<byte> payload, CancellationToken cancel = default)
    {
        var message = new LocalMessage(topic, payload);
        if (!await TakeAsync(message, cancel))
        {
            throw new OperationCanceledException("The bridge is stopping.");
        }

        await message.Done.WaitAsync(cancel);
    }

    /// <summary>Sends off the messages that were taken, so that those which arrived together stay together.</summary>
    public void Flush() => _dispatcher.Flush();

    /// <summary>Refuses a device's message on one of our own topics.</summary>
    public void Forbid(InboundMessage message)
    {
        _counters.CountRefused(message, Cause.ReservedTopic, $"only TvFleet may publish under {RouteFilters.OwnTopics}; use another topic");
        message.IsForbidden = true;
        message.Acknowledge();
    }

    private bool HasBirths(string? nodeId, EdgeNode? loaded)
    {
        if (loaded is not null)
        {
            _decoder.Sparkplug.Nodes.Add(loaded);
        }

        return nodeId is null || _decoder.Sparkplug.Nodes.Holds(nodeId);
    }

    private bool TryQueue(InboundMessage message)
    {
        var decoded = Decode(message);
        message.Route = decoded.Route;
        message.Bytes = MessageOverheadBytes + message.Payload.Length + (sizeof(char) * message.Topic.Length);
        foreach (var sensor in decoded.Sensors)
        {
            message.Bytes += SensorOverheadBytes + (sizeof(char) * sensor.Id.Length) + (ReadingBytes * sensor.Count);
        }

        if (!_pending.TryAdd(message))
        {
            return false;
        }

        _counters.CountMessage(message, decoded);
        _dispatcher.Enqueue(message, decoded);
        if (decoded.ChangedNode is { } node)
        {
            _births.Save(node, message);
        }

        if (decoded.Command is var (topic, payload))
        {
            CommandWanted?.Invoke(topic, payload);
        }

        _pending.Release(message);
        return true;
    }

    private DecodedMessage Decode(InboundMessage message)
    {
        try
        {
            return _decoder.Decode(message.Topic, message.Payload, _clock.UnixNow(), message.Retained, message.SkippedBytes);
        }
        catch (Exception error)
        {
            // Left unacknowledged, the message would come back for ever and stop the whole plant.
            LogDecoderFault(_logger, error, Excerpt.Of(message.Topic));
            var refused = new DecodedMessage(explains: false);
            refused.Refuse(Cause.Malformed, "it made the decoder fail, which is a bug in TvFleet; see the log");
            return refused;
        }
    }

    [LoggerMessage(LogLevel.Error, "The decoder failed on a message on {Topic}, which is refused")]
    private static partial void LogDecoderFault(ILogger logger, Exception error, string topic);
}
