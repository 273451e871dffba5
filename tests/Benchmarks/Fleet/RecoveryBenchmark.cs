using System.CommandLine;
using static System.FormattableString;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>How long a cluster with full windows takes to have every sensor back, after each of several kills.</summary>
internal static class RecoveryBenchmark
{
    public static Task<int> RunAsync(string[] args)
    {
        var sensors = new Option<int>("--sensors") { DefaultValueFactory = _ => 10_000 };
        var repeats = new Option<int>("--repeats") { DefaultValueFactory = _ => 5 };
        var command = new Command("recovery") { sensors, repeats };
        command.SetAction((parsed, _) => MeasureAsync(parsed.GetValue(sensors), parsed.GetValue(repeats)));
        return command.Parse(args).InvokeAsync();
    }

    private static async Task MeasureAsync(int sensors, int repeats)
    {
        await using var fleet = await MeasuredFleet.StartAsync(cluster: true, window: 1024);
        var traffic = new Traffic(sensors);
        await fleet.TakeAsync(traffic.Messages(1, 1024), 1024L * sensors);

        // Long enough for the sensors' logs to have the lengths of a fleet that has run for a while.
        await fleet.TakeAsync(traffic.Messages(9, 50), 9L * 50 * sensors);
        for (var repeat = 0; repeat < repeats; repeat++)
        {
            var all = await fleet.RestartAsync(sensors);
            var spread = await fleet.SpreadAsync();
            var one = await fleet.LoseSiloAsync(sensors);
            Console.WriteLine(Invariant($"every node killed: {all.TotalSeconds:F1} s, then {spread}; one silo: {one.TotalSeconds:F1} s"));
            await fleet.SpreadAsync();
        }
    }
}
