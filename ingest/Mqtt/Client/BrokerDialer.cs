using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using TvFleet.Common;

namespace TvFleet.Ingest.Mqtt.Client;

/// <summary>Connects to an outside broker with MQTT 5, or with 3.1.1 if the broker does not speak 5.</summary>
internal sealed class BrokerDialer(MqttOptions options, int maxPayloadBytes, TimeProvider clock)
{
    private const ushort KeepAliveSeconds = 60;
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);

    // An old broker may just hang up on MQTT 5, but so may a new one that is starting. So 5 is tried twice before 3.1.1.
    private static readonly MqttProtocolVersion[] Attempts = [MqttProtocolVersion.V500, MqttProtocolVersion.V500, MqttProtocolVersion.V311];

    public BrokerAddress Address { get; } = BrokerAddress.Of(options);

    /// <exception cref="IOException">Names the cause and the cure, and no secret.</exception>
    public async Task<BrokerConnection> ConnectAsync(MqttConnectPacket connect, CancellationToken cancel)
    {
        connect.Username = Address.User ?? options.User;
        connect.Password = (Address.Password ?? options.Password) is { } password ? Encoding.UTF8.GetBytes(password) : null;
        connect.KeepAlivePeriod = KeepAliveSeconds;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(ConnectTimeout);
        try
        {
            foreach (var version in Attempts)
            {
                if (await TryAsync(connect, version, deadline.Token) is { } connection)
                {
                    return connection;
                }
            }

            throw new IOException(Address.Tls
                ? "it hung up; check that this is its MQTT port, and whether it wants a client certificate (mqtt.certificate)"
                : "it hung up; check that this is its MQTT port, and whether it wants TLS (mqtts://)");
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException or OperationCanceledException)
        {
            cancel.ThrowIfCancellationRequested();
            throw new IOException($"cannot connect to the broker at {Address}: {Explain(error)}", error);
        }
    }

    private static string Explain(Exception error) => error switch
    {
        OperationCanceledException => $"no answer in {ConnectTimeout.Seconds} s; check the address and any firewall",
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "nothing listens there; start it, or check the address",
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain } => "its host name is not known",
        AuthenticationException =>
            $"TLS failed ({error.GetBaseException().Message.TrimEnd('.')}); check that the port speaks TLS, that its certificate "
            + "names this host, and that its authority is trusted (mqtt.ca)",
        _ => error.Message,
    };

    private static string? Refusal(Enum answer) => answer switch
    {
        MqttConnectReasonCode.Success or MqttConnectReturnCode.ConnectionAccepted => null,
        MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword
            or MqttConnectReasonCode.NotAuthorized or MqttConnectReturnCode.ConnectionRefusedNotAuthorized =>
            "it refused the login as not authorized; check the user and password",
        var code => $"it refused the connection ({code})",
    };

    /// <summary>Null when the broker does not seem to speak this version.</summary>
    private async Task<BrokerConnection?> TryAsync(MqttConnectPacket connect, MqttProtocolVersion version, CancellationToken cancel)
    {
        const MqttConnectReasonCode OldUnsupportedVersion = (MqttConnectReasonCode)1;
        var (socket, stream) = await OpenAsync(cancel);
        var connection = new BrokerConnection(socket, stream, version, maxPayloadBytes, clock);
        try
        {
            await connection.HandshakeAsync(connect, cancel);
        }
        catch (Exception error)
        {
            connection.Dispose();
            if (error is IOException or MqttProtocolViolationException or ObjectDisposedException)
            {
                return null;
            }

            throw;
        }

        if (Refusal(connection.IsVersion5 ? connection.ConnAck.ReasonCode : connection.ConnAck.ReturnCode) is not { } refusal)
        {
            return connection;
        }

        connection.Dispose();
        return connection.ConnAck.ReasonCode is MqttConnectReasonCode.UnsupportedProtocolVersion or OldUnsupportedVersion
            ? null
            : throw new IOException(refusal);
    }

    private async Task<(Socket, Stream)> OpenAsync(CancellationToken cancel)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(Address.Host, Address.Port, cancel);
            var plain = new NetworkStream(socket, ownsSocket: true);
            return (socket, Address.Tls ? await SecureAsync(plain, cancel) : plain);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>The files are read at each connection, so a renewed certificate needs no restart.</summary>
    private async Task<Stream> SecureAsync(Stream plain, CancellationToken cancel)
    {
        var settings = new SslClientAuthenticationOptions
        {
            TargetHost = Address.Host,
            CertificateChainPolicy = options.Ca is null ? null : PemFiles.Authorities(options.Ca),
            ClientCertificateContext = options.Certificate is null ? null : PemFiles.Identity(options.Certificate, options.Key),
        };
        var secure = new SslStream(plain);
        try
        {
            await secure.AuthenticateAsClientAsync(settings, cancel);
            return secure;
        }
        catch (IOException error)
        {
            throw new AuthenticationException(error.Message, error);
        }
    }
}
