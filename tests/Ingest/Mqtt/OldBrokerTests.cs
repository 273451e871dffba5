using MQTTnet.Formatter;
using MQTTnet.Protocol;
using MQTTnet.Server;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing;

namespace TvFleet.Ingest.Tests.Mqtt;

/// <summary>Mosquitto can be made to refuse neither MQTT 5 nor a subscription, so this uses MQTTnet's server.</summary>
public sealed class OldBrokerTests
{
    [Fact]
    public async Task It_falls_back_to_MQTT_3_and_names_a_refused_subscription()
    {
        var (port, fleet) = (FreePort.Next(), new RecordingFleet());
        using var server = new MqttServerFactory().CreateMqttServer(new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointBoundIPAddress(System.Net.IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(System.Net.IPAddress.None)
            .WithDefaultEndpointPort(port)
            .Build());
        server.ValidatingConnectionAsync += login => Task.FromResult(login.ReasonCode =
            login.ProtocolVersion == MqttProtocolVersion.V500 ? MqttConnectReasonCode.UnsupportedProtocolVersion : default);
        server.InterceptingSubscriptionAsync += wish => Task.FromResult(wish.Response.ReasonCode =
            wish.TopicFilter.Topic == "shut/#" ? MqttSubscribeReasonCode.UnspecifiedError : MqttSubscribeReasonCode.GrantedQoS1);
        await server.StartAsync();
        var options = new MqttOptions { Url = $"127.0.0.1:{port}", Routes = [new() { Topic = "shut/#" }, new() { Topic = "a" }] };
        await using var bridge = await RunningBridge.StartAsync(fleet, options);

        await Peer.SendAllAsync(options, Peer.Counting("a", 100));

        await bridge.UntilAsync(report => report.Samples["accepted"] == 100 && report.Problem?.Contains("shut/#") == true, "the messages");
        Assert.Equal(Peer.Counted(100), fleet.ValuesOf("a"));
    }
}
