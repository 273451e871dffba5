using MQTTnet.Packets;
using MQTTnet.Protocol;
using TvFleet.Ingest.Mqtt.Dispatch;

namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>The bridge's work on one connection to an outside broker: subscribes, takes messages and acknowledges them.</summary>
internal sealed class BrokerSession(
    BrokerConnection connection, MqttOptions options, Intake intake, SubscriptionMemory memory, BrokerGrants grants, TimeProvider clock)
{
    // A broker does not say how many unacknowledged messages it allows us. Below this many, it is assumed to hold nothing back.
    private const int SmallestWindow = 10;
    private const ushort UnsubscribeId = ushort.MaxValue;

    // In a backlog, so much is read in one turn on a thread. That is about what the sensors take in one of theirs.
    private const int TurnBytes = 64 << 10;
    private const int MessageOverheadBytes = 160;
    private const int MostRestsInATurn = 4;

    private static readonly TimeSpan DroppableRemembered = TimeSpan.FromMinutes(10);

    private readonly AcknowledgementQueue _acknowledgements = new(connection.Writer);
    private readonly TaskCompletionSource _subscribed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SubscriptionPlan _plan = new(
        options.Routes.Select(route => route.Topic), connection.IsVersion5 && connection.ConnAck.SubscriptionIdentifiersAvailable);

    private readonly HashSet<int> _unanswered = [];
    private readonly ReadPace _pace = new();
    private Func<string, bool>? _refuses;
    private long _lastMessage;
    private long _lastDroppable;
    private int _bytesThisTurn;

    public BrokerConnection Connection => connection;

    /// <summary>Ends when the broker has answered every subscription that it is not known to refuse.</summary>
    public Task Subscribed => _subscribed.Task;

    public bool IsFlowing => Subscribed.IsCompleted && !_plan.Filters.All(grants.Refuses);

    /// <summary>How long a message may have waited for us: in the network, or at the broker until we acknowledge earlier ones.</summary>
    public TimeSpan Behind => _acknowledgements.Count < SmallestWindow
        ? Connection.Behind
        : TimeSpan.FromTicks(Math.Max(Connection.Behind.Ticks, clock.GetElapsedTime(_lastMessage).Ticks));

    /// <returns>Why the connection ended.</returns>
    public async Task<string> ReadAllAsync()
    {
        var end = await Connection.ReadAllAsync(HandleAsync, WaitForMoreAsync);
        EndTurn();
        return end;
    }

    /// <summary>Subscribes, and then ends the subscriptions of routes that are gone.</summary>
    /// <remarks>A new session subscribes at once, so the broker keeps its messages even while the silos are away.</remarks>
    public async Task SubscribeAsync()
    {
        var resumed = Connection.ConnAck.IsSessionPresent;
        grants.Connected(Connection.ConnAck, _plan.Filters);

        // If the data folder was wiped, the earlier filters are unknown. "#", the default route, is then the likeliest one.
        List<string> obsolete = resumed ? [.. (await memory.Earlier).Append("#").Except(_plan.Filters)] : [];
        var hadSession = memory.HasSubscribed;
        lock (_unanswered)
        {
            foreach (var (index, filter) in _plan.Filters.Index())
            {
                if (!grants.Refuses(filter))
                {
                    _unanswered.Add(index + 1);
                }

                _ = AskAsync(index);
            }

            if (obsolete.Count > 0)
            {
                _unanswered.Add(UnsubscribeId);
                Connection.Writer.Write(new MqttUnsubscribePacket { PacketIdentifier = UnsubscribeId, TopicFilters = obsolete });
            }
        }

        // No packet has id 0. This ends the wait if nothing at all had to be asked.
        Answered(0);
        if (!resumed && options.KeepsSession && (hadSession || await memory.Earlier is [_, ..]))
        {
            grants.SessionLost();
        }

        await Subscribed;
        memory.Replace(_plan.Filters);
    }

    /// <summary>A refused filter waits its pause on a new connection too. RabbitMQ hangs up over it, and the others must run.</summary>
    private async Task AskAsync(int index)
    {
        await Task.Delay(grants.PauseFor(_plan.Filters[index]), clock);
        var wanted = new MqttTopicFilter
        {
            Topic = _plan.Filters[index],
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
            RetainHandling = MqttRetainHandling.SendAtSubscribeIfNewSubscriptionOnly,
        };
        Connection.Writer.Write(new MqttSubscribePacket
        {
            PacketIdentifier = (ushort)(index + 1),
            SubscriptionIdentifier = _plan.Identifier(index),
            TopicFilters = [wanted],
        });
    }

    private void Answered(int packetId)
    {
        lock (_unanswered)
        {
            _unanswered.Remove(packetId);
            if (_unanswered.Count == 0)
            {
                _subscribed.TrySetResult();
            }
        }
    }

    private void EndTurn()
    {
        _bytesThisTurn = 0;
        intake.Flush();
    }

    private async ValueTask<MqttPacket> WaitForMoreAsync(ValueTask<MqttPacket> reading)
    {
        _pace.Drained(_acknowledgements.Count, ReadPace.Now);
        EndTurn();
        var packet = await reading;
        await Connection.RestAsync(packet is MqttPublishPacket ? _pace.Rest(ReadPace.Now) : TimeSpan.Zero);
        return packet;
    }

    private async ValueTask TakeAsync(MqttPublishPacket publish)
    {
        var message = _acknowledgements.Enqueue(publish, Connection.SkippedBytes, publish.Retain);
        (message.MayBeDropped ? ref _lastDroppable : ref _lastMessage) = clock.GetTimestamp();
        _bytesThisTurn += MessageOverheadBytes + message.Payload.Length;
        message.WaitsForFlush = true;
        if (_plan.IsCopy(publish.Topic, publish.SubscriptionIdentifiers, _refuses ??= grants.Refuses))
        {
            message.Acknowledge();
        }
        else
        {
            var taking = intake.TakeAsync(message);
            if (!taking.IsCompleted)
            {
                EndTurn();
            }

            await taking;
        }

        if (_bytesThisTurn >= TurnBytes)
        {
            EndTurn();
            await Task.Yield();

            // A broker drops QoS 0 messages that wait for us, and nobody would count them.
            var mayRest = _lastDroppable == 0 || clock.GetElapsedTime(_lastDroppable) > DroppableRemembered;
            for (var rests = 0; mayRest && rests < MostRestsInATurn && intake.IsWellAhead; rests++)
            {
                await Task.Delay(ReadPace.Interval);
            }
        }
    }

    private ValueTask HandleAsync(MqttPacket packet)
    {
        switch (packet)
        {
            case MqttPublishPacket publish:
                return TakeAsync(publish);
            case MqttPubRelPacket release:
                Connection.Writer.Write(new MqttPubCompPacket { PacketIdentifier = release.PacketIdentifier });
                break;
            case MqttSubAckPacket answer when answer.PacketIdentifier is var id && id > 0 && id <= _plan.Filters.Count:
                grants.Answered(_plan.Filters[id - 1], answer.ReasonCodes is [var code] ? code : MqttSubscribeReasonCode.UnspecifiedError);
                _ = grants.Refuses(_plan.Filters[id - 1]) ? AskAsync(id - 1) : Task.CompletedTask;
                Answered(id);
                break;
            case MqttUnsubAckPacket:
                Answered(UnsubscribeId);
                break;
        }

        return ValueTask.CompletedTask;
    }
}
