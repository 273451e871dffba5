using System.Collections.Concurrent;
using System.Net.Sockets;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using TvFleet.Ingest.Mqtt.Wire;

namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>One connection to an outside broker, kept alive and watched by a ping every second.</summary>
/// <remarks>
/// The packets and their codec are MQTTnet's. Its ready-made client is not used, as it reads ahead into a queue with no bound,
/// takes in a message of any size, and sends each acknowledgement by a system call of its own.
/// </remarks>
internal sealed class BrokerConnection : IDisposable
{
    private const int DeadAfterSeconds = 20;
    private const int SecondsBetweenUnansweredPings = 5;
    private const int RestingWakeBytes = 32 << 10;

    private readonly Socket _socket;
    private readonly Stream _stream;
    private readonly PacketReader _reader;
    private readonly TimeProvider _clock;
    private readonly ConcurrentQueue<long> _pings = new();
    private ITimer? _timer;
    private int _seconds;
    private int _silentSeconds;
    private long _answeredPingAt;
    private volatile bool _listening;

    public BrokerConnection(Socket socket, Stream stream, MqttProtocolVersion version, int maxPayloadBytes, TimeProvider clock)
    {
        var formatter = new MqttPacketFormatterAdapter(version, new MqttBufferWriter(4096, 65_535));
        (_socket, _stream) = (socket, stream);
        _clock = clock;
        _reader = new PacketReader(stream, formatter, maxPayloadBytes);
        Writer = new PacketWriter(stream, formatter);
        IsVersion5 = version == MqttProtocolVersion.V500;
    }

    public PacketWriter Writer { get; }

    public bool IsVersion5 { get; }

    public MqttConnAckPacket ConnAck { get; private set; } = new();

    /// <summary>The broker ended the connection over something that we sent, or without saying why.</summary>
    public bool BrokerHungUp { get; private set; }

    /// <inheritdoc cref="PacketReader.SkippedBytes"/>
    public int SkippedBytes => _reader.SkippedBytes;

    /// <summary>The age of the last answered ping. Its answer came behind the broker's earlier messages, so those have been read.</summary>
    public TimeSpan Behind => _clock.GetElapsedTime(Volatile.Read(ref _answeredPingAt));

    public async Task HandshakeAsync(MqttConnectPacket connect, CancellationToken cancel)
    {
        Writer.Write(connect);
        ConnAck = await _reader.ReadAsync(cancel) as MqttConnAckPacket ?? throw new MqttProtocolViolationException("Expected CONNACK.");
        _answeredPingAt = _clock.GetTimestamp();
        _timer = _clock.CreateTimer(_ => Tick(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    /// <summary>Hands on each packet, and reads no further while the handler waits.</summary>
    /// <param name="waitFor">Awaits a packet that has not arrived yet.</param>
    /// <returns>Why the connection ended.</returns>
    public async Task<string> ReadAllAsync(
        Func<MqttPacket, ValueTask> handle, Func<ValueTask<MqttPacket>, ValueTask<MqttPacket>>? waitFor = null)
    {
        try
        {
            while (true)
            {
                _listening = true;
                var reading = _reader.ReadAsync(CancellationToken.None);
                var packet = await (reading.IsCompleted || waitFor is null ? reading : waitFor(reading));
                (_listening, _silentSeconds) = (false, 0);
                if (packet is MqttDisconnectPacket disconnect)
                {
                    BrokerHungUp = disconnect.ReasonCode
                        is MqttDisconnectReasonCode.NotAuthorized or MqttDisconnectReasonCode.TopicNameInvalid
                        or MqttDisconnectReasonCode.PacketTooLarge or MqttDisconnectReasonCode.PayloadFormatInvalid;
                    return $"it ended the connection ({disconnect.ReasonCode})";
                }

                if (packet is MqttPingRespPacket && _pings.TryDequeue(out var sent))
                {
                    Volatile.Write(ref _answeredPingAt, sent);
                }

                await handle(packet);
            }
        }
        catch (Exception error)
            when (error is IOException or ObjectDisposedException or OperationCanceledException or MqttProtocolViolationException)
        {
            BrokerHungUp = error is not MqttProtocolViolationException && _silentSeconds < DeadAfterSeconds;
            return error is MqttProtocolViolationException ? $"it broke the protocol ({error.Message.TrimEnd('.')})"
                : _silentSeconds >= DeadAfterSeconds ? $"it did not answer for {DeadAfterSeconds} s"
                : "the connection was closed";
        }
        finally
        {
            Dispose();
        }
    }

    /// <summary>Lets packets gather in the socket.</summary>
    public async ValueTask RestAsync(TimeSpan rest)
    {
        if (rest >= TimeSpan.FromMilliseconds(1))
        {
            WakeAt(RestingWakeBytes);
            await Task.Delay(rest);
            WakeAt(1);
        }
    }

    /// <summary>Sends DISCONNECT and lets the broker close. Closing first could reset the connection and lose our last packets.</summary>
    public async Task CloseAsync(Task reading)
    {
        Writer.Write(new MqttDisconnectPacket());
        await reading.WaitAsync(TimeSpan.FromSeconds(2)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Dispose();
    }

    public void Dispose()
    {
        _timer?.Dispose();
        _stream.Dispose();
    }

    /// <summary>On Linux, each packet would wake two of our threads, even while nobody reads.</summary>
    private void WakeAt(int bytes)
    {
        if (OperatingSystem.IsLinux())
        {
            try
            {
                _socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReceiveLowWater, bytes);
            }
            catch (SocketException)
            {
                // Some sandboxes do not know the option, which only saves time.
            }
        }
    }

    // Counts ticks and not time, so that a pause of our own process is not blamed on the broker.
    private void Tick()
    {
        if (_listening && ++_silentSeconds >= DeadAfterSeconds)
        {
            Dispose();
        }
        else if (++_seconds % SecondsBetweenUnansweredPings == 0 || _pings.IsEmpty)
        {
            _pings.Enqueue(_clock.GetTimestamp());
            Writer.Write(MqttPingReqPacket.Instance);
        }
    }
}
