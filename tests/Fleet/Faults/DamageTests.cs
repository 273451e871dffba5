using TvFleet.Fleet.Tests.Storage;
using TvFleet.Testing.Fleet;

namespace TvFleet.Fleet.Tests.Faults;

public sealed class DamageTests
{
    [Fact]
    public async Task Damaged_records_are_set_aside_and_named_and_every_sensor_goes_on()
    {
        string[] sensors = ["entry", "snapshot", "sound"];
        await using var node = await FleetNode.StartNewAsync(new() { Yaml = "sensors: [{ settle_after: 1h }]" });
        foreach (var value in new[] { "1", "2", "3" })
        {
            await node.PublishAsync(sensors.Select(sensor => (sensor, value)));
        }

        await node.KillAsync();
        SqliteFile.Run(node.DataFolder, """
            UPDATE snapshots SET record = substr(record, 1, 40) WHERE name = CAST('snapshot' AS BLOB);
            UPDATE log SET record = zeroblob(length(record)) WHERE id = (SELECT min(id) FROM log WHERE name = CAST('entry' AS BLOB));
            """);
        await node.StartAsync();
        await node.AlertAsync("damaged-record", "raised");
        await node.PublishAsync(sensors.Select(sensor => (sensor, "4")));

        var windows = await Task.WhenAll(sensors.Select(async sensor => (await node.SensorAsync(sensor))["raw"]!.ToJsonString()));
        Assert.Equal(["[1,3,4]", "[2,3,4]", "[1,2,3,4]"], windows);
        await node.Process.StopAsync();
        Assert.Contains("log entry 1 of sensor 'entry'", node.Process.Output);
        Assert.Contains("the snapshot of sensor 'snapshot'", node.Process.Output);
        Assert.Equal(2, SqliteFile.Run(node.DataFolder, "SELECT count(*) FROM items WHERE queue = 'damaged'"));
    }
}
