var commands = new Dictionary<string, Func<string[], Task<int>>>
{
    ["alerts"] = TvFleet.Benchmarks.Alerts.AlertBenchmark.RunAsync,
    ["fleet"] = TvFleet.Benchmarks.Fleet.FleetBenchmark.RunAsync,
    ["soak"] = TvFleet.Benchmarks.Fleet.Soak.RunAsync,
    ["fuzz"] = TvFleet.Benchmarks.Fuzzing.FuzzRun.RunAsync,
    ["files"] = TvFleet.Benchmarks.Recordings.FileBenchmark.RunAsync,
};

if (args.Length > 0 && commands.TryGetValue(args[0], out var command))
{
    return await command(args[1..]);
}

Console.Error.WriteLine($"Name one of: {string.Join(", ", commands.Keys)}");
return 2;
