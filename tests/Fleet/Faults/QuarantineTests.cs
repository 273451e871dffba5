using System.Net;
using TvFleet.Fleet.Tests.Storage;
using TvFleet.Grains.Storage;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using static TvFleet.Fleet.Tests.Web.FilledFleet;

namespace TvFleet.Fleet.Tests.Faults;

public sealed class QuarantineTests
{
    [Fact]
    public async Task A_sensor_that_cannot_load_holds_up_no_other_and_is_forgotten_or_comes_back_with_all_it_was_sent()
    {
        string[] sensors = ["forgotten", "mended", "sound"];
        await using var node = await FleetNode.StartNewAsync(new() { Yaml = "alerts: [{ name: high, above: 10, on: raw }]" });
        await node.PublishAsync(sensors.Select(sensor => (sensor, sensor == "forgotten" ? "20" : "1")));
        await node.Process.StopAsync();
        Assert.Equal(0, SqliteFile.Run(
            node.DataFolder, "SELECT count(*) FROM log JOIN snapshots USING (kind, name) WHERE kind = 0 AND id >= log_from"));
        var unreadable = Convert.ToHexString(RecordWriter.Of(writer => writer.Write("sound to the checksum, and no sensor")));
        SqliteFile.Run(node.DataFolder, $"""
            CREATE TABLE saved AS SELECT record FROM snapshots WHERE name = CAST('mended' AS BLOB);
            UPDATE snapshots SET record = x'{unreadable}' WHERE kind = 0 AND name != CAST('sound' AS BLOB);
            """);
        await node.StartAsync();

        await node.PublishAsync(sensors.Select(sensor => (sensor, "2")));
        await node.PublishAsync("mended", "30");
        await node.CountedAsync("quarantined", 3);
        Assert.Equal("[1,2]", (await node.SensorAsync("sound"))["raw"]!.ToJsonString());
        await Wait.UntilAsync(
            async () => $"{(await node.AlertAsync("sensor-broken", "raised"))["text"]}".Contains("'forgotten' and 1 more"),
            "the alert to count both");
        Assert.Equal(2, (int)(await node.GetAsync("/api/sensors?quarantined=true"))["total"]!);
        await AssertErrorAsync(HttpStatusCode.Conflict, "still cannot run", node.Http.PostAsync("/api/sensor/retry?id=mended", null));
        Assert.Equal(HttpStatusCode.NoContent, (await node.Http.DeleteAsync("/api/sensor?id=forgotten")).StatusCode);

        await node.KillAsync();
        SqliteFile.Run(
            node.DataFolder, "UPDATE snapshots SET record = (SELECT record FROM saved) WHERE kind = 0 AND name = CAST('mended' AS BLOB)");
        await node.StartAsync();

        Assert.Equal(HttpStatusCode.OK, (await node.Http.PostAsync("/api/sensor/retry?id=mended", null)).StatusCode);
        Assert.Equal("[1,2,30]", (await node.SensorAsync("mended"))["raw"]!.ToJsonString());
        Assert.Equal(HttpStatusCode.NotFound, (await node.Http.GetAsync("/api/sensor?id=forgotten")).StatusCode);
        var journal = (await node.GetAsync("/api/journal?rule=high"))["entries"]!.AsArray();
        Assert.Equal(
            ["forgotten raised", "forgotten cleared", "mended raised"], journal.Select(entry => $"{entry!["sensor"]} {entry["state"]}"));
    }
}
