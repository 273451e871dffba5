using System.Text.Json.Nodes;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Fleet.Tests.Cluster;

public sealed class TwoSiloTests
{
    [Fact]
    public async Task Silent_sensors_of_any_name_move_to_a_new_silo_and_outlive_the_old_one()
    {
        await using var redis = await RedisServer.StartNewAsync();
        await using var first = await FleetNode.StartNewAsync(new NodeSetup { Redis = redis });
        await AwkwardPlant.PublishAsync(first.BrokerUrl, DateTimeOffset.UtcNow);
        await first.PublishAsync(Enumerable.Range(0, 40).Select(index => ($"plain/{index}", "1")));
        await first.CountedAsync("accepted", AwkwardPlant.AllSamples + 40);
        var sensors = AwkwardPlant.Ids.Count + 41;

        await using var second = await FleetNode.StartNewAsync(new NodeSetup { Redis = redis, ClientId = "second" });
        await SpreadAsync(second, silos: 2, sensors);
        await first.KillAsync();
        await SpreadAsync(second, silos: 1, sensors);

        foreach (var id in AwkwardPlant.Ids)
        {
            Assert.Equal(AwkwardPlant.SamplesOfOthers, (await second.SensorAsync(id))["raw"]!.AsArray().Count);
        }
    }

    [Fact]
    public async Task The_fleet_can_be_looked_at_while_Redis_is_down()
    {
        await using var redis = await RedisServer.StartNewAsync();
        await using var first = await FleetNode.StartNewAsync(new NodeSetup { Redis = redis });
        await using var second = await FleetNode.StartNewAsync(new NodeSetup { Redis = redis, ClientId = "second" });
        await first.PublishAsync(Enumerable.Range(0, 40).Select(index => ($"plain/{index}", "1")));
        await SpreadAsync(first, silos: 2, sensors: 40);

        await redis.KillAsync();

        // This node has not called any of these sensors yet.
        Assert.Equal(40, (await second.GetAsync("/api/sensors"))["sensors"]!.AsArray().Count);
        Assert.Equal(2, (await second.GetAsync("/api/status"))["silos"]!.AsArray().Count);
    }

    private static Task<JsonNode> SpreadAsync(FleetNode node, int silos, int sensors) => node.AnswerAsync(
        "/api/status",
        status => status["silos"]!.AsArray().Select(silo => (int)silo!["sensors"]!).ToArray() is var shares
            && shares.Length == silos && shares.Min() > 0 && shares.Sum() == sensors,
        $"{sensors} sensors on {silos} silos");
}
