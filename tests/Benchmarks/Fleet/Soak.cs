using System.CommandLine;
using System.Diagnostics;
using TvFleet.Fleet.Tests.Faults.Rig;
using static System.FormattableString;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>
/// Strikes a fleet under load with faults drawn from a seed, and then compares every point and alert with an undisturbed run.
/// </summary>
internal static class Soak
{
    /// <summary>A recovery that takes longer may have waited for something, so the nodes' logs are saved.</summary>
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(20);

    public static Task<int> RunAsync(string[] args)
    {
        var minutes = new Option<double>("--minutes") { DefaultValueFactory = _ => 20 };
        var count = new Option<int?>("--faults") { Description = "Ends after so many faults, in place of --minutes." };
        var only = new Option<string[]>("--only") { Description = "Part of a fault's name. Give it once for each kind to draw." };
        var seed = new Option<int>("--seed") { DefaultValueFactory = _ => Random.Shared.Next(10_000) };
        var sensors = new Option<int>("--sensors") { DefaultValueFactory = _ => 100 };
        var single = new Option<bool>("--single") { Description = "One process on SQLite, in place of two silos and a bridge on Redis." };
        var build = new Option<FileInfo>("--build") { Description = "The tvfleet.dll of another build, such as one that starts sooner." };
        var command = new Command("soak") { minutes, count, only, seed, sensors, single, build.AcceptExistingOnly() };
        command.SetAction((parsed, _) =>
        {
            var (cluster, names) = (!parsed.GetValue(single), parsed.GetValue(only) is [_, ..] some ? some : [""]);
            var faults = Array.FindAll(
                Fault.All,
                fault => (cluster || !fault.NeedsCluster) && names.Any(name => fault.Name.Contains(name, StringComparison.Ordinal)));
            if (faults is [])
            {
                throw new ArgumentException($"--only fits none of: {string.Join("; ", Fault.All.Select(fault => fault.Name))}.");
            }

            // With --faults, the time is a guess, over which the silences end.
            var duration = TimeSpan.FromSeconds(parsed.GetValue(count) * (cluster ? 7 : 4) ?? 60 * parsed.GetValue(minutes));
            var fleet = new Shape(parsed.GetValue(sensors), cluster, parsed.GetValue(build)?.FullName);
            return SoakAsync(fleet, faults, parsed.GetValue(count), duration, parsed.GetValue(seed));
        });
        return command.Parse(args).InvokeAsync();
    }

    private static async Task SoakAsync(Shape fleet, Fault[] faults, int? count, TimeSpan duration, int seed)
    {
        var (sensors, cluster, build) = fleet;
        Console.WriteLine(Invariant($"Seed {seed}, {sensors} sensors"));
        using var pending = new PendingNotifications();
        await using var rig = await FaultRig.StartAsync(cluster, sensors, seed, prepare: rig =>
        {
            // At that level, the logs have Orleans's warnings too.
            const string Debug = "\nlog: { level: debug }";
            Array.ForEach(rig.Nodes, node => node.Configure(node.Setup with { Assembly = build, Yaml = node.Setup.Yaml + Debug }));
            pending.AddReceivers(rig);
        });
        await pending.StartAsync(rig, duration);
        var (random, recoveries) = (new Random(seed), new List<(string Fault, double Seconds)>());
        for (var elapsed = Stopwatch.StartNew(); count is null ? elapsed.Elapsed < duration : recoveries.Count < count;)
        {
            // Drawn without replacement, so that every kind occurs.
            var (round, place) = Math.DivRem(recoveries.Count, faults.Length);
            if (place == 0)
            {
                random.Shuffle(faults);
            }

            // Every third outage of a kind outlasts the time-outs. The others end as soon as they have had their effect.
            var fault = faults[place];
            var isLong = (seed + round + Array.IndexOf(Fault.All, fault)) % 3 == 0;
            rig.Linger = TimeSpan.FromSeconds(!isLong ? 0 : fault.Name == "silo frozen" ? 25 : 2 + (6 * random.NextDouble()));
            var taken = await fault.Strike(rig, random.Next(rig.Silos.Length));
            recoveries.Add((fault.Name, taken.TotalSeconds));
            Console.WriteLine(Invariant($"{elapsed.Elapsed:mm\\:ss} {fault.Name}: flowing after {taken.TotalSeconds:F1} s"));
            if (taken > Slow)
            {
                var log = Path.GetTempFileName();
                await File.WriteAllTextAsync(log, rig.Logs);
                Console.WriteLine($"      That is slow. The nodes' logs are in {log}.");
            }

            await Task.Delay(random.Next(isLong ? 2000 : 200));
        }

        var changes = await rig.VerifyAsync();
        Console.WriteLine(await pending.VerifyAsync(rig));
        foreach (var kind in recoveries.GroupBy(recovery => recovery.Fault, recovery => recovery.Seconds).OrderBy(kind => kind.Key))
        {
            Console.WriteLine(
                Invariant($"{kind.Key,-36}{kind.Count(),3} times, flowing after {kind.Average():F1} s, at worst {kind.Max():F1} s"));
        }

        var repeats = rig.Webhook.Received.CountBy(alert => ((string?)alert["id"], (string?)alert["state"])).Sum(heard => heard.Value - 1);
        Console.WriteLine(Invariant($"{recoveries.Count} faults, {(long)rig.Load.Sent * sensors:N0} samples, {changes:N0} alert changes."));
        Console.WriteLine(Invariant($"All equal to an undisturbed run. Notifications that came twice: {repeats}."));
    }

    private sealed record Shape(int Sensors, bool Cluster, string? Build);
}
