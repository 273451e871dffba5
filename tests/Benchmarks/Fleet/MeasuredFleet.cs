using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using TvFleet.Silo.Influx;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Benchmarks.Fleet;

/// <param name="Shards">0 for one process on SQLite. Otherwise two silos and a bridge.</param>
/// <param name="Build">The tvfleet.dll of another build.</param>
internal sealed record FleetShape(int Sensors, int Window = 1024, int Shards = 0, string? Build = null, bool Unusual = false);

/// <param name="Rate">Samples a second, from the first publish until InfluxDB has the last point.</param>
/// <param name="Microseconds">TvFleet's processor time a sample.</param>
/// <param name="Bytes">What TvFleet and Redis wrote to disk a sample, by Linux's count.</param>
/// <param name="ByProcess">The machine's processor time a sample.</param>
internal readonly record struct Cost(double Rate, double Microseconds, double Bytes, string ByProcess);

/// <summary>Real processes with <c>auto</c>, a rule on every sensor and durability on.</summary>
internal sealed class MeasuredFleet : IAsyncDisposable
{
    public const double Limit = 1000;

    private const int Originals = 384;

    private readonly FleetShape _shape;
    private readonly InfluxServer _influx;
    private readonly RedisServer[] _shards;
    private readonly FleetNode[] _nodes;
    private long _accepted;

    private MeasuredFleet(FleetShape shape, MosquittoServer broker, InfluxServer influx, RedisServer[] shards)
    {
        (_shape, Broker, _influx, _shards) = (shape, broker, influx, shards);

        // The rounds of a benchmark pause for longer than a plant's sensors do.
        var setup = new NodeSetup
        {
            Assembly = shape.Build,
            Broker = broker,
            Redis = shards.FirstOrDefault(),
            MoreShards = [.. shards.Skip(1)],
            Yaml = $$"""
                limits: { sensors: {{Math.Max(100_000, shape.Sensors + 1000)}} }
                sensors: [{ window: {{shape.Window}}, settle_after: 1h }]
                alerts:
                  - { name: high, above: {{Limit}} }
                  {{(shape.Unusual ? "- { name: unusual, unusual: true, learn: 1m }" : "")}}
                """,
        };
        string[] roles = shards is [] ? ["all"] : ["ingest", "silo", "silo"];
        _nodes = [.. roles.Select(role => new FleetNode(setup with { Command = ["serve", "--role", role] }))];
    }

    public MosquittoServer Broker { get; }

    public string DataFolder => _nodes[0].DataFolder;

    /// <summary>Goes on where the windows end.</summary>
    public Traffic Traffic { get; private set; } = null!;

    public long MemoryMegabytes => Processes.Sum(process => process.WorkingSet64) / 1_000_000;

    public long PeakMegabytes => Processes.Sum(process => process.PeakWorkingSet64) / 1_000_000;

    public double CpuSeconds => Processes.Sum(process => process.TotalProcessorTime.TotalSeconds);

    private IEnumerable<Process> Processes => _nodes.Select(node => Process.GetProcessById(node.Process.Id));

    private double BytesWritten => _nodes.Select(node => node.Process.Id).Concat(_shards.Select(shard => shard.ProcessId ?? 0))
        .Sum(id => File.Exists($"/proc/{id}/io") ? Number(File.ReadLines($"/proc/{id}/io"), "write_bytes") : double.NaN);

    private IEnumerable<(string, int?)> NamedProcesses =>
    [
        .. _nodes.Select((node, i) => (_shards is [] ? "TvFleet" : i == 0 ? "bridge" : "silos", (int?)node.Process.Id)),
        .. _shards.Select(shard => ("Redis", shard.ProcessId)),
        ("InfluxDB", _influx.ProcessId),
        ("Mosquitto", Broker.ProcessId),
    ];

    /// <summary>A fleet that has been killed, with full windows and logs of the lengths that a running fleet has.</summary>
    public static async Task<MeasuredFleet> FillAsync(FleetShape shape)
    {
        var shards = await Task.WhenAll(Enumerable.Range(0, shape.Shards).Select(_ => RedisServer.StartNewAsync()));
        var fleet = new MeasuredFleet(shape, await MosquittoServer.StartNewAsync(), await InfluxServer.StartNewAsync(), shards);
        await Task.WhenAll(fleet._nodes.Select(node => node.StartAsync()));

        // Sensors start at different samples, as they would otherwise all slide their windows and store their history at once.
        var originals = Math.Min(Originals, shape.Sensors);
        var traffic = new Traffic(originals);
        var first = traffic.Readings(1, originals).Select((message, sensor) => Traffic.Message(message.Id, message.Readings[sensor..]));
        await fleet.TakeAsync(() => Traffic.SendAsync(fleet.Broker.Url.ToString(), first), originals * (originals + 1) / 2);
        await fleet.TakeAsync([.. traffic.Messages(shape.Window / 50, 50)], each: 50);

        // A round at a time, or the bridge would join a sensor's messages, and every batch would end in a snapshot.
        for (var round = 0; round < shape.Window / 50; round++)
        {
            await fleet.TakeAsync([.. traffic.Messages(1, 50)], each: 50);
        }

        await Task.WhenAll(fleet._nodes.Select(node => node.KillAsync()));
        await (shards is []
            ? StoreFiller.FillSqliteAsync(fleet._nodes[0].DataFolder, originals, shape.Sensors)
            : StoreFiller.FillRedisAsync(shards, originals, shape.Sensors));
        Array.ForEach(fleet._nodes, node => node.Configure(node.Setup with { Influx = fleet._influx }));
        fleet.Traffic = new Traffic(shape.Sensors, traffic.Time);
        return fleet;
    }

    /// <summary>InfluxDB takes far longer over the first point of a series, and a plant that runs has them all.</summary>
    public async Task CreateSeriesAsync()
    {
        var lines = new LineProtocol();
        foreach (var id in Enumerable.Range(0, _shape.Sensors).Select(Traffic.Id))
        {
            lines.Sensor(id);
            lines.Sample(Traffic.Time - 1, 0, 0);
            lines.Restored(Traffic.Time - 1, 0);
            lines.Lambda(Traffic.Time - 1, new(1, 1, 1, 1, 1, 1));
        }

        await _influx.QueryAsync("", "CREATE DATABASE tvfleet");
        foreach (var batch in lines.TakeBatches())
        {
            await _influx.WriteAsync("tvfleet", System.Text.Encoding.UTF8.GetString(batch));
        }
    }

    /// <summary>Starts the killed nodes, and says how long it took until every sensor was back.</summary>
    public async Task<TimeSpan> RestartAsync()
    {
        var taken = Stopwatch.StartNew();
        await Task.WhenAll(_nodes.Select(node => node.StartAsync()));
        await StatusAsync(status => (int)status["sensors"]! == _shape.Sensors);
        _accepted = 0;
        return taken.Elapsed;
    }

    /// <summary>Waits until the sensors that are watched again have also been restored again.</summary>
    public async Task<TimeSpan> CatchUpAsync()
    {
        var taken = Stopwatch.StartNew();
        await StatusAsync(status => status["silos"]!.AsArray().All(silo => (int?)silo!["catchingUp"] is null or 0));
        return taken.Elapsed;
    }

    /// <summary>Kills a silo, and says how long it took until the other had every sensor.</summary>
    public async Task<TimeSpan> LoseSiloAsync()
    {
        var sensors = (int)(await _nodes[0].GetAsync("/api/status"))["sensors"]!;
        await _nodes[^1].KillAsync();
        var taken = Stopwatch.StartNew();
        await StatusAsync(status => status["silos"]!.AsArray() is [var survivor] && (int)survivor!["sensors"]! == sensors);
        return taken.Elapsed;
    }

    public async Task<Cost> TakeAsync(Func<Task> send, long samples)
    {
        var (times, cpu, bytes, taken) = (new ProcessorTimes(NamedProcesses), CpuSeconds, BytesWritten, Stopwatch.StartNew());
        await send();
        var sent = DateTime.UtcNow;
        _accepted += samples;
        await StatusAsync(status => (long?)status["samples"]!["accepted"] >= _accepted && (long)status["backlogBytes"]! == 0);

        // The status shows the end up to half a second late. InfluxDB's own log has the moment.
        var late = DateTime.UtcNow - _influx.LastWrite is var since && since < DateTime.UtcNow - sent ? since : TimeSpan.Zero;
        var rate = samples / (taken.Elapsed - late).TotalSeconds;
        return new(rate, 1e6 * (CpuSeconds - cpu) / samples, (BytesWritten - bytes) / samples, times.Each(samples, late));
    }

    public Task<Cost> TakeAsync((string, byte[])[] messages, int each) =>
        TakeAsync(() => Traffic.SendAsync(Broker.Url.ToString(), messages), (long)messages.Length * each);

    /// <summary>Takes samples while InfluxDB hangs, and lets the backlog drain. Gives the backlog and the memory at their height.</summary>
    public async Task<(double BacklogEach, long Megabytes)> RideOutAsync((string, byte[])[] messages, int each)
    {
        var (samples, height) = ((long)messages.Length * each, (0.0, 0L));
        await _influx.FreezeAsync();
        await TakeAsync(
            async () =>
            {
                await Traffic.SendAsync(Broker.Url.ToString(), messages);
                await StatusAsync(status => (long?)status["samples"]!["accepted"] >= _accepted + samples);

                // A silo measures the backlog five times a second.
                await Task.Delay(500);
                height = ((double)(await _nodes[0].GetAsync("/api/status"))["backlogBytes"]! / samples, MemoryMegabytes);
                await _influx.ResumeAsync();
            },
            samples);
        return height;
    }

    /// <summary>The silo that starts first wakes more than its share, so this waits until it has handed those on.</summary>
    public async Task<string> SpreadAsync()
    {
        for (string? before = null; ; await Task.Delay(TimeSpan.FromSeconds(2)))
        {
            var silos = (await _nodes[0].GetAsync("/api/status"))["silos"]!.AsArray();
            if (before == (before = string.Join(" and ", silos.Select(silo => silo!["sensors"]))))
            {
                return before;
            }
        }
    }

    /// <summary>How long the collector has stopped the last node since its start.</summary>
    public async Task<double> PausedSecondsAsync() =>
        Number((await _nodes[^1].Http.GetStringAsync("/metrics")).Split('\n'), "dotnet_gc_pause_time");

    public async ValueTask DisposeAsync()
    {
        foreach (var part in _nodes.Concat<IAsyncDisposable>([Broker, _influx, .. _shards]))
        {
            await part.DisposeAsync();
        }
    }

    private static double Number(IEnumerable<string> lines, string name) =>
        double.Parse(lines.First(line => line.StartsWith(name, StringComparison.Ordinal)).Split(' ')[^1], CultureInfo.InvariantCulture);

    private Task StatusAsync(Func<JsonNode, bool> condition) =>
        Wait.UntilAsync(async () => condition(await _nodes[0].GetAsync("/api/status")), "the fleet to catch up", TimeSpan.FromMinutes(15));
}
