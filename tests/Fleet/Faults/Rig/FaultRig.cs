using System.Diagnostics;
using TvFleet.Silo.Storage;
using TvFleet.Testing;
using TvFleet.Testing.Fleet;
using TvFleet.Testing.Servers;

namespace TvFleet.Fleet.Tests.Faults.Rig;

/// <summary>A fleet of real processes under steady load: one process on SQLite, or two silos and a bridge on three Redis shards.</summary>
internal sealed class FaultRig : IAsyncDisposable
{
    private const string Database = "tvfleet";

    private FaultRig(MosquittoServer broker, InfluxServer influx, RedisServer[] shards, int sensors, int seed, string yaml)
    {
        (Broker, Influx, Shards, Load) = (broker, influx, shards, new SteadyLoad(sensors, seed, broker.Url.ToString()));

        // Settling after silence is the one thing that may differ between two runs, so it is kept out of reach.
        var setup = new NodeSetup
        {
            Broker = broker,
            Influx = influx,
            Redis = shards.FirstOrDefault(),
            MoreShards = [.. shards.Skip(1)],
            Yaml = $$"""
                sensors: [{ settle_after: 1h }]
                alerts: [{ name: {{UndisturbedRun.Rule}}, above: {{SteadyLoad.Limit}} }]
                notify: [{ webhook: '{{Webhook.Url}}' }]
                {{yaml}}
                """,
        };
        Bridge = new FleetNode(shards is [] ? setup : setup with { Command = ["serve", "--role", "ingest"] });
        Silos = shards is []
            ? [Bridge]
            : [.. Enumerable.Range(0, 2).Select(_ => new FleetNode(setup with { Command = ["serve", "--role", "silo"] }))];
    }

    public MosquittoServer Broker { get; }

    public InfluxServer Influx { get; }

    public RedisServer[] Shards { get; }

    public WebhookInbox Webhook { get; } = new();

    public SteadyLoad Load { get; }

    public FleetNode Bridge { get; }

    public FleetNode[] Silos { get; }

    public FleetNode[] Nodes => [.. Silos.Append(Bridge).Distinct()];

    public string Logs => string.Join("\n--\n", Nodes.Select(node => node.Process.Output));

    /// <summary>How long an outage lasts beyond what it needs to have its effect.</summary>
    public TimeSpan Linger { get; set; }

    /// <param name="prepare">Runs before any node starts.</param>
    public static async Task<FaultRig> StartAsync(bool cluster, int sensors, int seed, string yaml = "", Action<FaultRig>? prepare = null)
    {
        var shards = await Task.WhenAll(Enumerable.Range(0, cluster ? 3 : 0).Select(_ => RedisServer.StartNewAsync()));
        var rig = new FaultRig(await MosquittoServer.StartNewAsync(), await InfluxServer.StartNewAsync(), shards, sensors, seed, yaml);
        prepare?.Invoke(rig);
        await Task.WhenAll(rig.Nodes.Select(node => node.StartAsync()));
        rig.Load.Resume();
        await rig.FlowAsync();
        return rig;
    }

    /// <summary>Waits until every sensor has a sample in InfluxDB that was sent after this call, and says how long that took.</summary>
    public async Task<TimeSpan> FlowAsync()
    {
        var (waited, time) = (Stopwatch.StartNew(), Load.Time(Load.Sent + SteadyLoad.PerMessage) * 100);

        // Any later sample will do, as drop-oldest may give up the first while InfluxDB is slow to start.
        var later = $"SELECT first(raw) FROM samples WHERE time >= {time} GROUP BY sensor";
        await UntilAsync(async () => (await Influx.QueryAsync(Database, later)).Count == Load.Sensors, "all sensors to flow");
        return waited.Elapsed;
    }

    /// <summary>Waits until all sensors but those of one shard have newer samples in InfluxDB, and throws if one of those has.</summary>
    public async Task FlowWithoutAsync(int shard)
    {
        var later = $"SELECT first(raw) FROM samples WHERE time >= {Load.Time(Load.Sent + SteadyLoad.PerMessage) * 100} GROUP BY sensor";
        var others = Enumerable.Range(0, Load.Sensors).Select(SteadyLoad.Id).Where(id => ShardOf(id) != shard).ToHashSet();
        HashSet<string?> flowing = [];
        await UntilAsync(
            async () => (flowing = [.. (await Influx.QueryAsync(Database, later)).Select(row => row.Text("sensor"))]).IsSupersetOf(others),
            "the sensors of the other shards to flow");
        if (flowing.Count > others.Count || others.Count == Load.Sensors)
        {
            throw new InvalidDataException($"Shard {shard} is away, and yet {flowing.Count} of {Load.Sensors} sensors flow.");
        }
    }

    public int ShardOf(string sensor) => ShardPlace.IndexOf(sensor, Shards.Length);

    /// <summary>Lets some rounds of load go by, and then <see cref="Linger"/>.</summary>
    public async Task OutageAsync()
    {
        var until = Load.Sent + (3 * SteadyLoad.PerMessage);
        await Wait.UntilAsync(() => Load.Sent >= until, "more load");
        await Task.Delay(Linger);
    }

    public Task SpreadAsync(int silos) => UntilAsync(
        async () => (await Bridge.GetAsync("/api/status"))["silos"]!.AsArray()
            .Select(silo => (int)silo!["sensors"]!).ToArray() is var shares
            && shares.Length == silos && shares.Min() > 0 && shares.Sum() == Load.Sensors,
        $"the sensors to be spread over {silos} silos");

    public Task<long> SamplesInInfluxAsync() => Influx.CountAsync(Database, "samples", "raw");

    /// <summary>Compares all that was ever sent with an undisturbed run, and returns the number of alert changes.</summary>
    public async Task<int> VerifyAsync()
    {
        await FlowAsync();
        await Load.PauseAsync();
        var runs = Enumerable.Range(0, Load.Sensors).Select(sensor => new UndisturbedRun(Load, sensor));
        var expected = runs.Select(run => run.AlertStates.ToArray()).ToArray();
        await UntilAsync(async () => await SamplesInInfluxAsync() >= (long)Load.Sent * Load.Sensors, "every sample to reach InfluxDB");
        await UntilAsync(
            () => Task.FromResult(Heard().Sum(sensor => sensor.Count()) >= expected.Sum(states => states.Length)), "every notification");
        var heard = Heard();
        foreach (var (sensor, run) in runs.Index())
        {
            await CompareOnceWrittenAsync(run);
            if (!heard[SteadyLoad.Id(sensor)].SequenceEqual(expected[sensor]))
            {
                throw new InvalidDataException(
                    $"The webhook heard {string.Join(' ', heard[SteadyLoad.Id(sensor)])} of {SteadyLoad.Id(sensor)}.");
            }
        }

        Load.Resume();
        return expected.Sum(states => states.Length);
    }

    public async ValueTask DisposeAsync()
    {
        await Load.DisposeAsync();
        foreach (var part in new IAsyncDisposable[] { Broker, Influx }.Concat(Shards).Concat(Nodes).Reverse())
        {
            await part.DisposeAsync();
        }

        Webhook.Dispose();
    }

    /// <summary>
    /// Delivery is at least once, so the same change under the same id may come again. A second raise would have a new id.
    /// </summary>
    private ILookup<string, string?> Heard() => Webhook.Received
        .Where(alert => (string?)alert["rule"] == UndisturbedRun.Rule)
        .DistinctBy(alert => ((string?)alert["id"], (string?)alert["state"]))
        .ToLookup(alert => (string)alert["sensor"]!, alert => (string?)alert["state"]);

    /// <summary>The last points of a delivery may follow its last sample by a moment.</summary>
    private async Task CompareOnceWrittenAsync(UndisturbedRun run)
    {
        try
        {
            await run.CompareAsync(Influx, Database);
        }
        catch (InvalidDataException)
        {
            await Bridge.AnswerAsync("/api/status", status => (long)status["backlogBytes"]! == 0, "the backlog to drain");
            await run.CompareAsync(Influx, Database);
        }
    }

    private async Task UntilAsync(Func<Task<bool>> condition, string what)
    {
        try
        {
            await Wait.UntilAsync(condition, what);
        }
        catch (TimeoutException error)
        {
            throw new TimeoutException($"{error.Message}\n{Logs}", error);
        }
    }
}
