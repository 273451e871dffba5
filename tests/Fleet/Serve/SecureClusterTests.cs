using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Fleet.Tests.Serve;

public sealed class SecureClusterTests
{
    [Fact]
    public async Task A_silo_and_two_bridges_work_over_TLS_and_a_stranger_is_turned_away()
    {
        using var folder = new TempFolder();
        var (member, stranger) = (TestCertificate.Create(folder, "fleet"), TestCertificate.Create(folder, "stranger"));
        await using var redis = await RedisServer.StartNewAsync(tls: true, "appendfsync everysec");
        await using var broker = await MosquittoServer.StartNewAsync();
        var setup = new NodeSetup
        {
            Redis = redis,
            Broker = broker,
            Mqtt = "routes: [{ topic: 'north/#' }]",
            Cluster =
                $"redis_ca: '{redis.Tls!.Ca}', tls: {{ certificate: '{member.Certificate}', key: '{member.Key}', ca: '{member.Ca}' }}",
        };
        await using var silo = await FleetNode.StartNewAsync(setup);
        await using var bridge = await FleetNode.StartNewAsync(
            setup with { Command = ["serve", "--role", "ingest"], ClientId = "south", Mqtt = "routes: [{ topic: 'south/#' }]" });

        await bridge.PublishAsync([("north/a", "1"), ("south/b", "2")]);

        var status = await bridge.CountedAsync("accepted", 2);
        Assert.Equal([1, 1], status["bridges"]!.AsArray().Select(report => (int)report!["messages"]!));
        Assert.Equal(2, (int)(await bridge.GetAsync("/api/sensors"))["total"]!);
        Assert.Contains("'appendfsync everysec'", silo.Process.Output);
        Assert.True(await GreetsAsync(silo.SiloPort, member, member));
        Assert.False(await GreetsAsync(silo.SiloPort, member, stranger));
        Assert.False(await GreetsAsync(silo.SiloPort, member, null));
    }

    /// <summary>A silo speaks first to a peer that it accepts.</summary>
    private static async Task<bool> GreetsAsync(int port, TestCertificate fleet, TestCertificate? own)
    {
        using var socket = new TcpClient("127.0.0.1", port);
        await using var stream = new SslStream(socket.GetStream());
        try
        {
            await stream.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
            {
                TargetHost = "localhost",
                CertificateChainPolicy = fleet.Trust(),
                ClientCertificateContext = own is null
                    ? null
                    : SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(own.Certificate, own.Key), null, offline: true),
            });
            return await stream.ReadAsync(new byte[1]) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return false;
        }
    }
}
