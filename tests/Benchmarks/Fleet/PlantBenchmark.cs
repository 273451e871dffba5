using System.CommandLine;
using System.Diagnostics;
using Microsoft.Data.Sqlite;
using TvFleet.Grains.Storage;
using TvFleet.Grains.Unusual;
using TvFleet.Silo.Storage;
using TvFleet.Silo.Storage.Sqlite;
using TvFleet.Testing;
using static TvFleet.Benchmarks.Fleet.FleetBenchmark;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>A large plant in one process: every sensor has a full window, and sends ten readings in a message at a steady pace.</summary>
internal static class PlantBenchmark
{
    private const int PerMessage = 10;

    public static Task<int> RunAsync(string[] args)
    {
        var sensors = new Option<int>("--sensors") { DefaultValueFactory = _ => 100_000, Description = "500 or more." };
        var rounds = new Option<int>("--rounds") { DefaultValueFactory = _ => 1, Description = "The messages of each sensor." };
        var unusual = new Option<bool>("--unusual") { Description = "Adds that rule to every sensor." };
        var rate = new Option<int>("--rate") { DefaultValueFactory = _ => 2000, Description = "Messages a second, over all sensors." };
        var command = new Command("plant") { sensors, rounds, rate, unusual };
        command.SetAction((parsed, _) =>
            MeasureAsync(new(parsed.GetValue(sensors), Unusual: parsed.GetValue(unusual)), parsed.GetValue(rounds), parsed.GetValue(rate)));
        return command.Parse(args).InvokeAsync();
    }

    /// <summary>A plant that runs has its groups of neighbours. These have yet to be formed, and to learn from the windows.</summary>
    private static async Task FormGroupsAsync(MeasuredFleet fleet, int sensors)
    {
        var (taken, before) = (Stopwatch.StartNew(), fleet.CpuSeconds);
        var assets = Enumerable.Range(0, sensors).Select(Traffic.Id).GroupBy(id => id[..id.LastIndexOf('/')]);
        var groups = assets.Where(ids => ids.Count() > 1).Sum(ids => Asset.Split(ids).Count());
        using var store = SqliteDatabase.Connection(Path.Combine(fleet.DataFolder, StorageOptions.SqliteFile), SqliteOpenMode.ReadOnly);
        store.Open();
        using var count = new SqliteCommand($"SELECT count(*) FROM snapshots WHERE kind = {(int)StateKind.Neighbours}", store);
        await Wait.UntilAsync(() => (long)count.ExecuteScalar()! >= groups, "every group to be stored", TimeSpan.FromMinutes(15));
        var each = 1000 * (fleet.CpuSeconds - before) / sensors;
        Print($"  groups have learned  {taken.Elapsed.TotalSeconds:F1} s later; {each:F2} ms of CPU a sensor in that time");
    }

    private static async Task<double> IdleShareAsync(MeasuredFleet fleet)
    {
        const int Seconds = 10;
        var before = fleet.CpuSeconds;
        await Task.Delay(TimeSpan.FromSeconds(Seconds));
        return (fleet.CpuSeconds - before) / Seconds;
    }

    private static async Task MeasureAsync(FleetShape shape, int rounds, int rate)
    {
        Print($"{shape.Sensors:N0} sensors{(shape.Unusual ? " with 'unusual'" : "")}, {Environment.ProcessorCount} cores");
        await using var fleet = await MeasuredFleet.FillAsync(shape);
        await fleet.CreateSeriesAsync();
        var back = await fleet.RestartAsync();
        Print($"  back after kill -9   {back.TotalSeconds:F1} s");
        Print($"  all restored again   {(back + await fleet.CatchUpAsync()).TotalSeconds:F1} s; {fleet.MemoryMegabytes:N0} MB");

        if (shape.Unusual)
        {
            await FormGroupsAsync(fleet, shape.Sensors);
        }

        // The first messages would otherwise wait for the code to be compiled.
        await fleet.TakeAsync([.. fleet.Traffic.Messages(1, PerMessage).Take(Math.Min(shape.Sensors, 5000))], PerMessage);
        Print($"  without samples      {await IdleShareAsync(fleet):P1} of a core");
        var paused = await fleet.PausedSecondsAsync();
        var (median, p99, cost) =
            await AlertLatency.MeasureAsync(fleet, [.. fleet.Traffic.Messages(rounds, PerMessage)], PerMessage, rate);
        Print($"  in InfluxDB          {cost.Rate:N0} samples/s, of {rate * PerMessage:N0} sent");
        Print($"  a sample             {cost.Microseconds:F1} µs of CPU, {cost.Bytes:F0} bytes written");
        Print($"  publish to alert     median {median:F0} ms, p99 {p99:F0} ms");
        paused = await fleet.PausedSecondsAsync() - paused;
        Print($"  peak memory          {fleet.PeakMegabytes:N0} MB; collector pauses {paused:F1} s in all");
    }
}
