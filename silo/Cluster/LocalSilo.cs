using TvFleet.Common;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Sensors;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Storage;

namespace TvFleet.Silo.Cluster;

/// <summary>Gathers what this silo has to say about itself.</summary>
internal sealed class LocalSilo(
    ISiloStatusOracle oracle,
    ActiveSensors active,
    Shards shards,
    QueueSenders senders,
    AlertGrainWatch alertGrain,
    PolicyReloader policy,
    SiloSettings settings,
    TimeProvider clock) : ILocalSilo
{
    private readonly DateTime _started = clock.GetUtcNow().UtcDateTime;

    public string[] Members => [.. oracle.GetActiveSilos().Select(silo => silo.ToParsableString())];

    public string Key => oracle.SiloAddress.ToParsableString();

    public bool SendsDirectly => alertGrain.IsStuck || senders.SendsDirectly;

    public SiloReport Report() => new(
        new SiloHealth(
            settings.Cluster.UsesRedis ? oracle.SiloAddress.Endpoint.ToString() : "this process",
            _started,
            active.Count,
            Environment.WorkingSet,
            [.. OwnProblems().Select(problem => problem.Text)],
            active.BehindCount),
        active.ActiveAlerts.Count(),
        shards.First.Store.Kind,
        shards.BacklogBytes,
        settings.Storage.MaxBacklog,
        senders.Status(),
        shards.BacklogLasts);

    public HealthProblem[] Problems() => [.. OwnProblems(), .. senders.All.SelectMany(sender => sender.Problems())];

    public void SendDirectly(Alert[] changes) => senders.SendDirectly(changes);

    private IEnumerable<HealthProblem> OwnProblems() =>
    [
        .. shards.All.SelectMany(shard => shard.Health.Problems()),
        .. alertGrain.Problems(), .. policy.Problems(), .. Quarantined(), .. OnlyLate(), .. WrongClocks(),
    ];

    private IEnumerable<HealthProblem> Quarantined()
    {
        var quarantined = active.Troubled.Where(sensor => sensor.Quarantined is not null);
        if (quarantined.OrderBy(sensor => sensor.Id, StringComparer.Ordinal).ToArray() is [var first, .. var others])
        {
            var who = others.Length == 0 ? $"Sensor '{first.Id}' is" : $"Sensor '{first.Id}' and {others.Length} more are";
            var text = $"{who} quarantined and not watched: {first.Quarantined} Retry or forget it on the status page.";
            yield return HealthProblem.Critical("sensor-broken", text) with { Value = others.Length + 1, ListsSensors = true };
        }
    }

    private IEnumerable<HealthProblem> WrongClocks()
    {
        const int MostNamed = 10;
        var now = clock.UnixNow();
        var ids = active.Troubled.Where(sensor => sensor.WrongClockUntil > now).Select(sensor => sensor.Id).Order(StringComparer.Ordinal);
        if (ids.ToArray() is { Length: > 0 } all)
        {
            var named = string.Join(", ", all.Take(MostNamed).Select(id => $"'{id}'"));
            var text = $"The times of {named}{(all.Length > MostNamed ? $" and {all.Length - MostNamed} more" : "")} are in 1970, "
                + "stand still or have stepped, so the time of arrival is used. Set the device's clock, or the route's arrival_time.";
            yield return HealthProblem.Warning("wrong-clock", text, holdSeconds: 3) with { Value = all.Length, ListsSensors = true };
        }
    }

    private IEnumerable<HealthProblem> OnlyLate()
    {
        var now = clock.UnixNow();
        if (active.Troubled.Where(sensor => sensor.OnlyLateUntil > now).ToArray() is [var first, .. var others])
        {
            var who = others.Length == 0 ? $"Sensor '{first.Id}' sends" : $"Sensor '{first.Id}' and {others.Length} more send";
            var text = $"{who} only samples older than the newest, which raise no alert. "
                + "Check the device's clock and the route's zone. If the newest time was wrong, forget the sensor.";
            yield return HealthProblem.Warning("only-late", text) with { Value = others.Length + 1 };
        }
    }
}
