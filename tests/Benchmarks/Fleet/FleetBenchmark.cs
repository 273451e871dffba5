using System.CommandLine;
using static System.FormattableString;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>The fleet with full windows on real servers, beside yardsticks from the same run.</summary>
internal static class FleetBenchmark
{
    private const int PerMessage = 50;
    private const int BatchedRounds = 2;
    private const int SingleRounds = 15;
    private const int PacedRounds = 5;
    private const int PacedRate = 5000;

    public static Task<int> RunAsync(string[] args)
    {
        var sensors = new Option<int>("--sensors") { DefaultValueFactory = _ => 10_000, Description = "100 or more." };
        var window = new Option<int>("--window") { DefaultValueFactory = _ => 1024 };
        var repeats = new Option<int>("--repeats") { DefaultValueFactory = _ => 1, Description = "Of the batched run, to watch memory." };
        var shards = new Option<int>("--shards") { DefaultValueFactory = _ => 1, Description = "The Redis servers of the cluster." };
        var only = new Option<string>("--only").AcceptOnlyFromAmong("process", "cluster");
        var against = new Option<FileInfo[]>("--against") { Description = "The tvfleet.dll of another build to measure. Repeatable." };
        var command = new Command("fleet") { sensors, window, repeats, shards, only, against.AcceptExistingOnly() };
        command.SetAction((parsed, _) =>
        {
            var shapes =
                from count in new[] { 0, parsed.GetValue(shards) }
                where parsed.GetValue(only) != (count > 0 ? "process" : "cluster")
                from build in (parsed.GetValue(against) ?? []).Select(string? (file) => file.FullName).Prepend(null)
                select new FleetShape(parsed.GetValue(sensors), parsed.GetValue(window), count, build);
            return MeasureAsync([.. shapes], parsed.GetValue(repeats));
        });
        return command.Parse(args).InvokeAsync();
    }

    public static void Print(FormattableString line) => Console.WriteLine(Invariant(line));

    private static async Task MeasureAsync(FleetShape[] shapes, int repeats)
    {
        var (influxAlone, influxTimes) = await Yardsticks.InfluxAloneAsync(shapes[0].Sensors, BatchedRounds, PerMessage);
        var (bareSubscriber, brokerTimes) = await Yardsticks.BareSubscriberAsync(shapes[0].Sensors, SingleRounds);
        Print($"{shapes[0].Sensors:N0} sensors, window {shapes[0].Window:N0}, {Environment.ProcessorCount} cores");
        Print($"  InfluxDB alone       {influxAlone:N0} samples/s");
        Print($"    µs a sample        {influxTimes}");
        Print($"  a bare subscriber    {bareSubscriber:N0} messages/s; it shares the publisher's process");
        Print($"    µs a message       {brokerTimes}");
        foreach (var shape in shapes)
        {
            var layout = shape.Shards > 0 ? $"Two silos and a bridge on {shape.Shards} Redis" : "One process on SQLite";
            Print($"\n{layout}, {shape.Build ?? "this build"}");
            await using var fleet = await MeasuredFleet.FillAsync(shape);
            var (back, loading) = (await fleet.RestartAsync(), 1000 * fleet.CpuSeconds / shape.Sensors);
            Print($"  back after kill -9   {back.TotalSeconds:F1} s; {loading:F2} ms of CPU a sensor");
            (back, loading) = (back + await fleet.CatchUpAsync(), 1000 * fleet.CpuSeconds / shape.Sensors);
            Print($"  all restored again   {back.TotalSeconds:F1} s; {loading:F2} ms of CPU a sensor; {fleet.MemoryMegabytes:N0} MB");
            if (shape.Shards > 0)
            {
                Print($"  sensors per silo     {await fleet.SpreadAsync()}");
            }

            async Task RunAsync(int rounds, int each, double yardstick, string of)
            {
                var (rate, cpu, bytes, times) = await fleet.TakeAsync([.. fleet.Traffic.Messages(rounds, each)], each);
                var spent = Invariant($"{cpu:F1} µs of CPU and {bytes:F0} bytes written a sample; {fleet.MemoryMegabytes:N0} MB");
                Print($"  {each,2} a message         {rate:N0} samples/s, {rate / yardstick:F2} of {of}; {spent}");
                Print($"    µs a sample        {times}");
            }

            await fleet.TakeAsync([.. fleet.Traffic.Messages(1, PerMessage)], PerMessage);
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                await RunAsync(BatchedRounds, PerMessage, influxAlone, "InfluxDB alone");
            }

            // As for the yardstick, the first messages are not counted: they wait for their code to be compiled.
            await fleet.TakeAsync([.. fleet.Traffic.Messages(SingleRounds / 4, 1)], each: 1);
            await RunAsync(SingleRounds, 1, bareSubscriber, "the bare subscriber");
            var (median, p99, paced) = await AlertLatency.MeasureAsync(fleet, [.. fleet.Traffic.Messages(PacedRounds, 1)], 1, PacedRate);
            Print($"  publish to alert     median {median:F0} ms, p99 {p99:F0} ms, at {PacedRate:N0} samples/s");
            Print($"    µs a sample        {paced.ByProcess}; {paced.Bytes:F0} bytes written");
            var (backlog, height) = await fleet.RideOutAsync([.. fleet.Traffic.Messages(1, PerMessage)], PerMessage);
            Print($"  InfluxDB hangs       {backlog:F0} bytes of backlog a sample; {height:N0} MB");
            Print($"  peak memory          {fleet.PeakMegabytes:N0} MB; collector pauses {await fleet.PausedSecondsAsync():F1} s in all");
            if (shape.Shards > 0)
            {
                Print($"  a silo lost          {(await fleet.LoseSiloAsync()).TotalSeconds:F1} s until the other has every sensor");
            }
        }
    }
}
