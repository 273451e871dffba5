using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Browser.Tests;

/// <summary>A real <c>tvfleet serve</c> with InfluxDB, which has taken <see cref="AwkwardPlant"/>.</summary>
public sealed class PlantNode : IAsyncLifetime
{
    private InfluxServer? _influx;

    public FleetNode Node { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        _influx = await InfluxServer.StartNewAsync();
        Node = await FleetNode.StartNewAsync(new() { Influx = _influx, Yaml = AwkwardPlant.Rules });
        await AwkwardPlant.PublishAsync(Node.BrokerUrl, TimeProvider.System.GetUtcNow());
        await Device.SendAsync(Node.BrokerUrl, ("odd/<u>", AwkwardPlant.Markup));
    }

    public async ValueTask DisposeAsync()
    {
        await (Node?.DisposeAsync() ?? default);
        await (_influx?.DisposeAsync() ?? default);
    }
}
