using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Fleet;
using TvFleet.Grains.Routing;
using TvFleet.Grains.Rules;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Grains.Unusual;
using TvFleet.Silo.Cluster;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Influx;
using TvFleet.Silo.Storage;
using TvFleet.Silo.Storage.Redis;
using TvFleet.Silo.Unusual;

namespace TvFleet.Silo;

/// <summary>Puts a node together. Hosted services are added in the order in which they must start.</summary>
public static class SiloServices
{
    /// <summary>Hosts grains. It needs an <see cref="IMqttPublisher"/> among the services if anything is published.</summary>
    public static IServiceCollection AddFleetSilo(this IServiceCollection services, SiloSettings settings)
    {
        AddCommon(services, settings.Cluster, settings.Influx, hostsGrains: true);
        services.AddSingleton(settings).AddSingleton(settings.Storage).AddSingleton(settings.Policy);
        services.AddSingleton<ListeningClocks>().AddSingleton<ActiveSensors>().AddSingleton<PolicyReloader>().AddSingleton<SensorCalls>();
        services.AddSingleton<LocalSilo>().AddSingleton<ILocalSilo>(provider => provider.GetRequiredService<LocalSilo>());
        AddStore(services, settings);
        services.AddSingleton<ILocalCarrier, LocalCarrier>();
        services.AddSingleton<StoredRules>().AddHostedService<StoredRuleWatch>();
        if (settings.Cluster.UsesRedis)
        {
            services.AddHostedService<StaleMembers>();
        }
        else
        {
            services.AddSingleton<ISensorCarrier>(provider => provider.GetRequiredService<ILocalCarrier>());
        }

        OrleansSetup.AddSilo(services, settings.Cluster, settings.SensorLimit);
        AddDelivery(services, settings);
        AddShared<AlertGrainWatch>(services);
        if (settings.Cluster.UsesRedis)
        {
            services.AddHostedService<DeadSiloWatch>();
        }

        services.AddSingleton<RunStates>().AddHostedService<RunStateWatch>();
        services.AddSingleton<SampleFetcher>().AddHostedService<NeighbourScheduler>();
        if (settings.Influx.Url is not null)
        {
            services.AddHostedService<HistoryLearning>();
        }

        AddShared<SensorBalancer>(services.AddHostedService<Heartbeat>());
        return services.AddHostedService<CatchUpScheduler>().AddHostedService<DeadlineScheduler>();
    }

    /// <summary>Calls the grains of a cluster, and hosts none.</summary>
    public static IServiceCollection AddFleetClient(this IServiceCollection services, ClusterOptions cluster, InfluxOptions influx)
    {
        AddCommon(services, cluster, influx, hostsGrains: false);
        OrleansSetup.AddClient(services, cluster);
        return services;
    }

    /// <summary>Lets the bridge of a cluster send many sensors' batches in one call. Add it after Orleans.</summary>
    public static IServiceCollection AddSensorCarrier(this IServiceCollection services)
    {
        AddShared<SensorCarrier>(services);
        return services.AddSingleton<ISensorCarrier>(provider => provider.GetRequiredService<SensorCarrier>());
    }

    /// <summary>Why the silo of this process cannot take samples now; null when it can, or when there is none.</summary>
    public static string? WhySiloRefuses(this IServiceProvider services) =>
        services.GetService<ListeningClocks>() is { Known: false }
            ? "It is joining the fleet."
            : services.GetService<Shards>()?.Refusal;

    private static void AddCommon(IServiceCollection services, ClusterOptions cluster, InfluxOptions influx, bool hostsGrains)
    {
        services.AddSingleton(cluster).AddSingleton<NodeState>().AddSingleton<IFleetView, FleetView>();
        services.AddSingleton<FleetCalls>().AddSingleton<AlertView>().AddSingleton<IRuleView, RuleCalls>();
        services.AddSingleton<INormalView, NormalCalls>();
        services.AddSingleton<IAlertView>(provider => provider.GetRequiredService<AlertView>());
        if (cluster.UsesRedis)
        {
            services.AddSingleton<RedisShards>().AddSingleton(provider => provider.GetRequiredService<RedisShards>().Connectors[0]);
            services.AddHostedService(provider => ActivatorUtilities.CreateInstance<ClusterFormat>(provider, hostsGrains));
        }

        if (influx.Url is not null)
        {
            services.AddSingleton(_ => new InfluxConnection(influx)).AddSingleton<ISensorHistory, InfluxHistory>();
        }
    }

    private static void AddStore(IServiceCollection services, SiloSettings settings)
    {
        services.AddSingleton(new QueuePlan(settings.Influx.Url is not null, settings.PublishRestored));
        services.AddSingleton<Shards>().AddSingleton<IShards>(provider => provider.GetRequiredService<Shards>());

        // All that is not one sensor's is in the first shard.
        static Shard First(IServiceProvider provider) => provider.GetRequiredService<Shards>().First;
        services.AddSingleton(provider => First(provider).Store).AddSingleton<IQueueReader>(provider => First(provider).Store);
        services.AddSingleton<IStateStore>(provider => First(provider).States).AddSingleton(provider => First(provider).Limiter);
        services.AddHostedService<ShardServices>();
        services.AddHostedService<JournalRetention>();
    }

    private static void AddDelivery(IServiceCollection services, SiloSettings settings)
    {
        services.AddSingleton(provider => new ReceiverSet(
            settings.Notify, settings.PublicUrl, settings.PublishAlerts ? provider.GetRequiredService<IMqttPublisher>() : null));
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<PointSenders>(provider).Create());
        services.AddSingleton<IAlertRoutes>(provider => provider.GetRequiredService<ReceiverSet>());
        AddShared<QueueSenders>(services);
    }

    private static void AddShared<T>(IServiceCollection services)
        where T : class, IHostedService => services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
