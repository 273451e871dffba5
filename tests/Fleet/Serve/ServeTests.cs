using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;
using static System.FormattableString;

namespace TvFleet.Fleet.Tests.Serve;

/// <summary>The one process, from the socket to InfluxDB and the receivers.</summary>
public sealed class ServeTests
{
    private const string Trip = "{ name: trip, match: 'tank/#', above: 10, on: raw }";

    [Fact]
    public async Task A_replayed_recording_reaches_InfluxDB_bit_for_bit_as_restore_gives_it()
    {
        await using var broker = await MosquittoServer.StartNewAsync();
        await using var influx = await InfluxServer.StartNewAsync();
        await using var node = await FleetNode.StartNewAsync(new() { Broker = broker, Influx = influx });
        using var folder = new TempFolder();
        var (random, start) = (new Random(5), new DateTime(2020, 3, 9));
        var file = folder.Write("recording.csv", "datetime;Flow rate;Valve\n" + string.Concat(Enumerable.Range(0, 1500).Select(row =>
            Invariant($"{start.AddSeconds(row + (row / 7)):s};{(row / 200 % 3) + random.NextDouble():F4};{row / 400 % 2}\n"))));

        (await CommandRun.OfAsync("", "replay", file, "--mqtt", node.BrokerUrl, "--speed", "max")).Succeeded();
        (await CommandRun.OfAsync("", "restore", file, "--stream", "-o", folder.PathOf("restored.csv"))).Succeeded();
        await Wait.UntilAsync(
            async () => await influx.CountAsync("tvfleet", "restored", "value") == 3000, "silence to settle the last samples");

        var expected = File.ReadLines(folder.PathOf("restored.csv")).Skip(1).Select(line => line.Split(',')).ToLookup(cells => cells[1]);
        foreach (var sensor in new[] { "Flow rate", "Valve" })
        {
            async Task<IEnumerable<double>> Stored(string field, string measurement) =>
                (await influx.QueryAsync("tvfleet", $"SELECT \"{field}\" FROM {measurement} WHERE sensor = $id", ("id", sensor))).Select(
                    row => row.Number(field));
            IEnumerable<double> Column(int index) =>
                expected[sensor].Select(cells => double.Parse(cells[index], CultureInfo.InvariantCulture));

            Assert.Equal(Column(2), await Stored("raw", "samples"));
            Assert.Equal(Column(3), await Stored("value", "restored"));
            Assert.Equal(Column(5), await Stored("live", "samples"));
        }

        Assert.InRange(await influx.CountAsync("tvfleet", "lambda", "ours"), 80, 400);
    }

    [Fact]
    public async Task A_sensor_that_is_looked_at_while_it_takes_samples_shows_only_whole_messages_and_loses_none()
    {
        const int Messages = 150;
        await using var node = await FleetNode.StartNewAsync(new());
        await using var device = await PublishingClient.ConnectAsync(node.BrokerUrl);
        async Task SendAsync(int first, int count)
        {
            foreach (var message in Enumerable.Range(first, count))
            {
                var readings = Enumerable.Range(3 * message, 3).Select(i => new { ts = 1_700_000_000 + i, value = i });
                await device.PublishAsync("tank/level", JsonSerializer.SerializeToUtf8Bytes(readings));
                await device.FlushAsync();
            }
        }

        await SendAsync(0, 1);
        var sending = SendAsync(1, Messages - 1);
        async Task LookAsync()
        {
            for (var sent = false; !sent;)
            {
                sent = sending.IsCompleted;
                var raw = (await node.SensorAsync("tank/level"))["raw"]!.AsArray().Select(value => (int)(double)value!).ToArray();
                Assert.Equal(Enumerable.Range(0, sent ? 3 * Messages : raw.Length / 3 * 3), raw);
            }
        }

        await Task.WhenAll(sending, LookAsync(), LookAsync());
        await node.CountedAsync("accepted", 3 * Messages);
    }

    [Fact]
    public async Task A_demo_at_the_same_broker_leaves_the_waiting_messages_to_serve()
    {
        await using var broker = await MosquittoServer.StartNewAsync();
        await using var node = await FleetNode.StartNewAsync(new() { Broker = broker });
        await node.KillAsync();
        await node.PublishAsync("tank/level", "1");

        await using (var demo = await FleetNode.StartNewAsync(new() { Broker = broker, Command = ["demo", "--sensors", "1"] }))
        {
            await demo.PublishAsync("tank/flow", "2");
            await demo.AnswerAsync("/api/sensors?search=tank/flow", page => (int)page["total"]! == 1, "the demo to hear the broker");
        }

        await node.StartAsync();
        await node.AnswerAsync("/api/sensors?search=tank/", page => (int)page["total"]! == 2, "both messages to reach serve");
    }

    [Fact]
    public async Task Wrong_clocks_share_one_system_alert_and_backfill_reaches_only_the_journal()
    {
        const string Unset = """{"Time":"1970-01-01T00:00:07","value":1}""";
        await using var node = await FleetNode.StartNewAsync(new() { Yaml = $"alerts: [{Trip}]" });

        await node.PublishAsync([("first", Unset), ("tank/level", "1"), ("tank/level", "[[1772445600,1],[1772445601,20],[1772445602,1]]")]);
        var id = (string?)(await node.AlertAsync("wrong-clock", "raised"))["id"];
        await node.PublishAsync("second", Unset);

        var alerts = await node.AnswerAsync("/api/alerts", answer => $"{answer}".Contains("second"), "the second sensor to be named");
        var journal = await node.AnswerAsync("/api/journal?rule=trip", answer => answer["entries"]!.AsArray().Count == 2, "the crossing");
        Assert.Equal(id, (string?)Assert.Single(alerts["alerts"]!.AsArray())!["id"]);
        Assert.All(journal["entries"]!.AsArray(), entry => Assert.True((bool)entry!["past"]!));
        Assert.Equal(2, (int)(await node.GetAsync("/api/status"))["retimed"]!);
    }

    [Fact]
    public async Task An_alert_outlives_a_dead_receiver_a_kill_and_edits_to_the_file()
    {
        using var webhook = new WebhookInbox { Answer = HttpStatusCode.ServiceUnavailable };
        NodeSetup With(string alerts) => new() { Yaml = $"notify: [{{ webhook: '{webhook.Url}' }}]\nalerts: [{alerts}]" };
        await using var node = await FleetNode.StartNewAsync(With(Trip));

        await node.PublishAsync("tank/level", "20");
        var id = (string)(await node.AlertAsync("trip", "raised"))["id"]!;
        (await node.Http.PostAsJsonAsync($"/api/alerts/{id}/acknowledge", new { by = "night shift" })).EnsureSuccessStatusCode();
        await node.KillAsync();
        await node.StartAsync();
        Assert.Equal(id, (string?)(await node.AlertAsync("trip", "acknowledged"))["id"]);

        node.Configure(With("{ name: broken, abov: 3 }"));
        Assert.Contains("abov", (string?)(await node.AlertAsync("configuration", "raised"))["text"]);
        node.Configure(With($"{{ name: silent, stale: 1s }}, {Trip}"));
        await node.AlertAsync("silent", "raised");
        await node.PublishAsync("tank/level", "0");
        webhook.Answer = HttpStatusCode.OK;

        await Wait.UntilAsync(() => webhook.StatesOf("trip").Length >= 3, "the receiver to catch up");
        Assert.Equal(["raised", "acknowledged", "cleared"], webhook.StatesOf("trip"));
    }

    [Fact]
    public async Task A_lost_broker_is_one_alert_and_silence_counts_again_once_it_is_back()
    {
        await using var broker = await MosquittoServer.StartNewAsync();
        await using var node = await FleetNode.StartNewAsync(new() { Broker = broker, Yaml = "alerts: [{ name: silent, stale: 6s }]" });
        await node.PublishAsync([("a", "1"), ("b", "1")]);
        await node.CountedAsync("accepted", 2);
        await broker.StopAsync();

        await node.AlertAsync("broker-lost", "raised");
        await node.KillAsync();
        node.Launch();
        await node.AnswerAsync("/api/sensors", page => (int)page["total"]! == 2, "the silent sensors to be woken");
        Assert.Equal(["broker-lost"], (await node.GetAsync("/api/alerts"))["alerts"]!.AsArray().Select(alert => (string?)alert!["rule"]));

        await broker.StartAsync();
        await node.AlertAsync("silent", "raised");
    }

    [Fact]
    public async Task The_sensor_limit_holds_and_forgetting_makes_room()
    {
        await using var node = await FleetNode.StartNewAsync(
            new() { Yaml = "limits: { sensors: 2 }\nsensors: [{ match: passing, forget_after: 1s }]" });
        await node.PublishAsync("passing", "1");
        await node.AnswerAsync("/api/sensors", page => (int)page["total"]! == 0, "the idle sensor to be forgotten");
        await node.PublishAsync([("a", "1"), ("b", "1")]);

        await node.PublishAsync(Enumerable.Range(0, 500).Select(i => ($"junk/{i}", "1")).Append(("a", "2")));
        await node.AlertAsync("sensor-limit", "raised");
        (await node.Http.DeleteAsync("/api/sensor?id=b")).EnsureSuccessStatusCode();
        await node.PublishAsync("c", "1");

        var sensors = (await node.GetAsync("/api/sensors"))["sensors"]!.AsArray();
        Assert.Equal([("a", 2), ("c", 1)], sensors.Select(sensor => ((string)sensor!["id"]!, (int)sensor["samples"]!)));
        var metrics = await node.Http.GetStringAsync("/metrics");
        Assert.Matches("""tvfleet_samples_total\{.*fate="accepted".*\} 5\b""", metrics);
        Assert.DoesNotContain("junk", metrics);

        await node.Process.StopAsync();
        Assert.Equal(0, node.Process.ExitCode);
        Assert.Contains("only each sensor's window", node.Process.Output);
    }
}
