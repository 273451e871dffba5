using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using TvFleet.Silo.Cluster;
using TvFleet.Testing;

namespace TvFleet.Fleet.Tests.Cluster;

public sealed class ExclusiveListenerTests
{
    [Fact]
    public async Task A_port_is_refused_to_a_second_silo_and_is_free_once_the_first_is_disposed_without_a_stop()
    {
        var port = new IPEndPoint(IPAddress.Loopback, FreePort.Next());
        await using ServiceProvider first = Silo(), second = Silo();
        await BindAsync(first, port);

        var refusal = await Assert.ThrowsAsync<SocketException>(() => BindAsync(second, port));
        await first.DisposeAsync();

        Assert.Equal(SocketError.AddressAlreadyInUse, refusal.SocketErrorCode);
        Assert.Equal(port, (await BindAsync(second, port)).EndPoint);
    }

    private static ServiceProvider Silo()
    {
        var services = new ServiceCollection().AddLogging();
        OrleansSetup.AddSilo(services, new ClusterOptions { Redis = ["127.0.0.1:1"] }, sensorLimit: 1);
        return services.BuildServiceProvider();
    }

    private static async Task<IConnectionListener> BindAsync(ServiceProvider silo, EndPoint port) =>
        await silo.GetKeyedServices<IConnectionListenerFactory>(KeyedService.AnyKey).Last().BindAsync(port);
}
