using System.CommandLine;
using static System.FormattableString;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>The fleet with full windows on real servers, beside yardsticks from the same run.</summary>
internal static class FleetBenchmark
{
    private const int PerMessage = 50;
    private const int BatchedSamples = 1_500_000;
    private const int SingleSamples = 300_000;

    public static Task<int> RunAsync(string[] args)
    {
        var sensors = new Option<int>("--sensors") { DefaultValueFactory = _ => 10_000 };
        var window = new Option<int>("--window") { DefaultValueFactory = _ => 1024 };
        var repeats = new Option<int>("--repeats") { DefaultValueFactory = _ => 1, Description = "Of the batched run, to watch memory." };
        var only = new Option<string>("--only").AcceptOnlyFromAmong("process", "cluster");
        var command = new Command("fleet") { sensors, window, repeats, only };
        command.SetAction((parsed, _) =>
            MeasureAsync(parsed.GetValue(sensors), parsed.GetValue(window), parsed.GetValue(repeats), parsed.GetValue(only)));
        return command.Parse(args).InvokeAsync();
    }

    private static async Task MeasureAsync(int sensors, int window, int repeats, string? only)
    {
        var (batchedRounds, singleRounds) = (Math.Max(1, BatchedSamples / PerMessage / sensors), Math.Max(1, SingleSamples / sensors));
        var influxAlone = await Yardsticks.InfluxAloneAsync(sensors, batchedRounds, PerMessage);
        var bareSubscriber = await Yardsticks.BareSubscriberAsync(sensors, singleRounds);
        Print($"{sensors:N0} sensors, window {window:N0}, {Environment.ProcessorCount} cores");
        Print($"InfluxDB alone: {influxAlone:N0} samples/s. A bare subscriber: {bareSubscriber:N0} messages/s.");
        foreach (var cluster in new[] { false, true }.Where(cluster => only != (cluster ? "process" : "cluster")))
        {
            Print($"\n{(cluster ? "Two silos and a bridge on Redis" : "One process on SQLite")}");
            await using var fleet = await MeasuredFleet.StartAsync(cluster, window);
            var traffic = new Traffic(sensors);
            var fillRounds = (window + 1023) / 1024;
            var fill = await fleet.TakeAsync(
                traffic.Messages(fillRounds, Math.Min(window, 1024)), (long)sensors * fillRounds * Math.Min(window, 1024));
            await fleet.TakeAsync(traffic.Messages(3, PerMessage), 3L * PerMessage * sensors);
            Print($"  filling, no InfluxDB     {fill.Rate,8:N0} samples/s; peak memory {fleet.PeakMegabytes:N0} MB");
            Print($"  back after kill -9 in    {(await fleet.RestartWithInfluxAsync(sensors)).TotalSeconds,8:F1} s");
            Print($"  sensors per silo         {await fleet.SpreadAsync()}");

            async Task RunAsync(int rounds, int each, double yardstick, string target)
            {
                var (rate, cpu) = await fleet.TakeAsync(traffic.Messages(rounds, each).ToArray(), (long)sensors * rounds * each);
                var (ratio, memory) = (rate / yardstick, fleet.MemoryMegabytes);
                Print($"  {each,2} a message            {rate,9:N0} samples/s, {ratio:F2} of {target}; {cpu:F1} µs of CPU; {memory:N0} MB");
            }

            await fleet.TakeAsync(traffic.Messages(1, PerMessage), (long)PerMessage * sensors);
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                await RunAsync(batchedRounds, PerMessage, influxAlone, "InfluxDB alone (target 0.33)");
            }

            await RunAsync(singleRounds, 1, bareSubscriber, "the bare subscriber (target 0.6)");
            var latency = await AlertLatency.MeasureAsync(fleet, traffic, sensors);
            var (median, p99) = (latency[latency.Length / 2], latency[latency.Length * 99 / 100]);
            Print($"  publish to alert at {AlertLatency.SamplesPerSecond:N0}/s: median {median:F0} ms, p99 {p99:F0} ms (target 250)");
            var samples = (long)sensors * batchedRounds * PerMessage;
            var (backlog, height) = await fleet.RideOutAsync(traffic.Messages(batchedRounds, PerMessage), samples);
            Print($"  InfluxDB hangs           {backlog / samples,8} bytes of backlog a sample; {height:N0} MB");
            Print($"  peak memory              {fleet.PeakMegabytes,8:N0} MB (target 1,000)");
        }
    }

    private static void Print(FormattableString line) => Console.WriteLine(Invariant(line));
}
