using System.Diagnostics;
using System.Text.Json.Nodes;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>Real processes with <c>auto</c>, a rule on every sensor and durability on.</summary>
internal sealed class MeasuredFleet : IAsyncDisposable
{
    public const double Limit = 1000;

    private readonly InfluxServer _influx;
    private readonly RedisServer? _redis;
    private readonly FleetNode[] _nodes;
    private long _accepted;

    private MeasuredFleet(MosquittoServer broker, InfluxServer influx, RedisServer? redis, int window)
    {
        (Broker, _influx, _redis) = (broker, influx, redis);

        // The rounds of a benchmark pause for longer than a plant's sensors do.
        var setup = new NodeSetup
        {
            Broker = broker,
            Redis = redis,
            Yaml = $$"""
                sensors: [{ window: {{window}}, settle_after: 1h }]
                alerts: [{ name: high, above: {{Limit}} }]
                """,
        };
        string[] roles = redis is null ? ["all"] : ["ingest", "silo", "silo"];
        _nodes = [.. roles.Select(role => new FleetNode(setup with { Command = ["serve", "--role", role] }))];
    }

    public MosquittoServer Broker { get; }

    public long MemoryMegabytes => Processes.Sum(process => process.WorkingSet64) / 1_000_000;

    public long PeakMegabytes => Processes.Sum(process => process.PeakWorkingSet64) / 1_000_000;

    private IEnumerable<Process> Processes => _nodes.Select(node => Process.GetProcessById(node.Process.Id));

    private double CpuSeconds => Processes.Sum(process => process.TotalProcessorTime.TotalSeconds);

    /// <summary>It starts without InfluxDB, so that windows fill sooner.</summary>
    public static async Task<MeasuredFleet> StartAsync(bool cluster, int window)
    {
        var redis = cluster ? await RedisServer.StartNewAsync() : null;
        var fleet = new MeasuredFleet(await MosquittoServer.StartNewAsync(), await InfluxServer.StartNewAsync(), redis, window);
        await Task.WhenAll(fleet._nodes.Select(node => node.StartAsync()));
        await fleet.StatusAsync(status => status["silos"]!.AsArray().Count == (cluster ? 2 : 1));
        return fleet;
    }

    public Task<TimeSpan> RestartWithInfluxAsync(int sensors)
    {
        Array.ForEach(_nodes, node => node.Configure(node.Setup with { Influx = _influx }));
        return RestartAsync(sensors);
    }

    /// <summary>Kills every node, and says how long it took from their start until every sensor was back.</summary>
    public async Task<TimeSpan> RestartAsync(int sensors)
    {
        await Task.WhenAll(_nodes.Select(node => node.KillAsync()));
        var taken = Stopwatch.StartNew();
        await Task.WhenAll(_nodes.Select(node => node.StartAsync()));
        await StatusAsync(status => (int)status["sensors"]! == sensors);
        _accepted = 0;
        return taken.Elapsed;
    }

    /// <summary>Kills a silo, and says how long it took until the other had every sensor. Then it starts the silo again.</summary>
    public async Task<TimeSpan> LoseSiloAsync(int sensors)
    {
        await _nodes[^1].KillAsync();
        var taken = Stopwatch.StartNew();
        await StatusAsync(status => status["silos"]!.AsArray() is [var survivor] && (int)survivor!["sensors"]! == sensors);
        taken.Stop();
        await _nodes[^1].StartAsync();
        return taken.Elapsed;
    }

    /// <summary>From the first publish until InfluxDB has the last point: samples a second, and our own CPU for each in µs.</summary>
    public async Task<(double Rate, double Microseconds)> TakeAsync(Func<Task> send, long samples)
    {
        var (taken, cpu) = (Stopwatch.StartNew(), CpuSeconds);
        await send();
        _accepted += samples;
        await StatusAsync(status => (long?)status["samples"]!["accepted"] >= _accepted && (long)status["backlogBytes"]! == 0);
        return (samples / taken.Elapsed.TotalSeconds, 1e6 * (CpuSeconds - cpu) / samples);
    }

    public Task<(double Rate, double Microseconds)> TakeAsync(IEnumerable<(string, byte[])> messages, long samples) =>
        TakeAsync(() => Traffic.SendAsync(Broker.Url.ToString(), messages), samples);

    /// <summary>Takes samples while InfluxDB hangs, and lets the backlog drain. Gives the backlog and the memory at their height.</summary>
    public async Task<(long BacklogBytes, long Megabytes)> RideOutAsync(IEnumerable<(string, byte[])> messages, long samples)
    {
        (long, long) height = default;
        await _influx.FreezeAsync();
        await TakeAsync(
            async () =>
            {
                await Traffic.SendAsync(Broker.Url.ToString(), messages);
                await StatusAsync(status => (long?)status["samples"]!["accepted"] >= _accepted + samples);
                height = ((long)(await _nodes[0].GetAsync("/api/status"))["backlogBytes"]!, MemoryMegabytes);
                await _influx.ResumeAsync();
            },
            samples);
        return height;
    }

    /// <summary>The silo that starts first wakes more than its share, so this waits until it has handed those on.</summary>
    public async Task<string> SpreadAsync()
    {
        for (string? before = null; ; await Task.Delay(TimeSpan.FromSeconds(3)))
        {
            var silos = (await _nodes[0].GetAsync("/api/status"))["silos"]!.AsArray();
            if (before == (before = string.Join(" and ", silos.Select(silo => silo!["sensors"]))))
            {
                return before;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var part in _nodes.Concat<IAsyncDisposable?>([Broker, _influx, _redis]).OfType<IAsyncDisposable>())
        {
            await part.DisposeAsync();
        }
    }

    private Task StatusAsync(Func<JsonNode, bool> condition) =>
        Wait.UntilAsync(async () => condition(await _nodes[0].GetAsync("/api/status")), "the fleet to catch up", TimeSpan.FromMinutes(15));
}
