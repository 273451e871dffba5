using TvFleet.Grains.Contracts;
using TvFleet.Testing;

namespace TvFleet.Ingest.Tests.Mqtt;

public sealed class DispatchTests
{
    private readonly RecordingFleet _fleet = new();

    [Fact]
    public async Task What_arrives_during_a_call_is_joined_into_bounded_batches()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);
        var gate = _fleet.Hold();
        var first = bridge.TakeAsync("a", "0");
        await Wait.UntilAsync(() => !_fleet.Calls.IsEmpty, "the first call");

        var rest = Enumerable.Range(1, 600).Select(n => bridge.TakeAsync("a", $"{n}")).ToList();
        gate.SetResult(BatchOutcome.Stored);
        await Task.WhenAll([first, .. rest]);

        Assert.Equal([1, 512, 88], _fleet.Calls.Select(call => call.Batch.Readings.Length));
        Assert.Equal(Peer.Counted(601), _fleet.ValuesOf("a"));
    }

    [Fact]
    public async Task A_failed_batch_is_sent_again_unchanged_before_any_other()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);
        _fleet.Answer = (_, _) => _fleet.Calls.Count switch
        {
            1 => throw new TimeoutException(),
            2 => Task.FromResult(BatchOutcome.TryAgain),
            _ => Task.FromResult(BatchOutcome.Stored),
        };
        var first = bridge.TakeAsync("a", """[{"value":0},{"value":1}]""");
        await Wait.UntilAsync(() => !_fleet.Calls.IsEmpty, "the first call");

        await Task.WhenAll(first, bridge.TakeAsync("a", "2"));

        var batches = _fleet.Calls.Select(call => call.Batch).ToList();
        Assert.Equal([batches[0], batches[0], batches[0]], batches[..3]);
        Assert.True(batches[3].Token > batches[0].Token);
        Assert.Equal([false, true], batches[0].Readings.Select(reading => reading.Marks.HasFlag(ReadingMarks.SameMessage)));
        Assert.Equal(3, bridge.Report.Samples["accepted"]);
    }

    [Fact]
    public async Task Tokens_and_runs_differ_after_a_restart()
    {
        for (var run = 0; run < 2; run++)
        {
            await using var bridge = await RunningBridge.StartAsync(_fleet);
            await bridge.TakeAsync("a", "1");
        }

        Assert.Distinct(_fleet.Calls.Select(call => call.Batch.Token));
        Assert.Distinct(_fleet.Calls.Select(call => call.Batch.Run));
    }

    [Fact]
    public async Task Thousands_of_frozen_sensors_hold_up_no_other_but_end_being_caught_up()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);
        var frozen = new TaskCompletionSource<BatchOutcome>();
        _fleet.Answer = (sensor, _) => sensor == "well" ? Task.FromResult(BatchOutcome.Stored) : frozen.Task;
        var waiting = Enumerable.Range(0, 2000).Select(n => bridge.TakeAsync($"frozen/{n}", "1")).ToList();

        await bridge.TakeAsync("well", "1");

        await Wait.UntilAsync(() => _fleet.LastReport is { CaughtUp: false, InFlight: 2000 }, "a heartbeat that shows the wait");
        frozen.SetResult(BatchOutcome.Stored);
        await Task.WhenAll(waiting);
        await bridge.UntilAsync(report => report is { CaughtUp: true, InFlight: 0 }, "it to catch up");
    }

    [Fact]
    public async Task Fresh_topics_beyond_the_sensor_limit_give_one_warning_that_names_the_route()
    {
        var mqtt = RunningBridge.BuiltIn() with { Routes = [new() { Topic = "jobs/#" }, new()] };
        await using var bridge = await RunningBridge.StartAsync(_fleet, mqtt);
        _fleet.Answer = (sensor, _) => Task.FromResult(sensor == "known" ? BatchOutcome.Stored : BatchOutcome.SensorLimit);

        await Task.WhenAll(Enumerable.Range(0, 20_000).Select(_ => bridge.TakeAsync($"jobs/{Guid.NewGuid()}", "1")));
        await bridge.TakeAsync("known", "1");

        Assert.Equal((20_000, 1), (bridge.Report.Samples["sensor_limit"], bridge.Report.Samples["accepted"]));
        Assert.Contains("\"jobs/#\"", Assert.Single(bridge.Warnings));
        Assert.Equal(5, bridge.Report.Refusals.Length);
    }

    [Fact]
    public async Task A_known_sensor_does_not_queue_behind_a_flood_of_new_ones()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);
        await bridge.TakeAsync("known", "1");
        var gate = _fleet.Hold();
        var flood = Enumerable.Range(0, 20_000).Select(n => bridge.TakeAsync($"jobs/{n}", "1")).ToList();

        var known = bridge.TakeAsync("known", "2");
        gate.SetResult(BatchOutcome.Stored);
        await Task.WhenAll([known, .. flood]);

        Assert.NotEqual("known", _fleet.Calls.Last().Sensor);
    }

    [Fact]
    public async Task Nothing_is_kept_of_sensors_beyond_the_limit()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet, limits: new() { Sensors = 10 });
        await Task.WhenAll(Enumerable.Range(0, 1000).Select(n => bridge.TakeAsync($"jobs/{n}", "1")));

        var ids = ForgetCalls();

        await Wait.UntilAsync(
            () =>
            {
                GC.Collect();
                return ids.Count(id => id.IsAlive) <= 11;
            },
            "the ids to be collected");
    }

    [Fact]
    public async Task Refusals_show_their_cause_topic_and_the_start_of_the_payload()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);

        await bridge.TakeAsync("a", "{\u001b" + new string('x', 1000));
        await bridge.TakeAsync("b", """{"x":1,"y":null,"z":{"v":2,"q":false}}""");
        await bridge.TakeAsync("c", "");

        var report = bridge.Report;
        Assert.Equal(3, report.Messages);
        Assert.Equal([new("malformed", 1)], report.RefusedMessages);
        Assert.Equal(
            ["accepted", "bad_quality", "bad_value"], report.Samples.Where(fate => fate.Value == 1).Select(fate => fate.Key).Order());
        Assert.Equal(("a", @"{\x1b" + new string('x', 158) + "…"), (report.Refusals[^1].Topic, report.Refusals[^1].Payload));
    }

    [Fact]
    public async Task Local_times_that_are_steadily_hours_old_suggest_the_zone()
    {
        await using var bridge = await RunningBridge.StartAsync(_fleet);

        for (var i = 0; i < 20; i++)
        {
            await bridge.TakeAsync("a", $$"""{"time":"{{DateTime.UtcNow.AddHours(-5):s}}","value":1}""");
        }

        Assert.Contains("5 h old", Assert.Single(bridge.Warnings));
    }

    private List<WeakReference> ForgetCalls()
    {
        var ids = _fleet.Calls.Select(call => new WeakReference(call.Sensor)).ToList();
        _fleet.Calls.Clear();
        _fleet.Stored.Clear();
        return ids;
    }
}
