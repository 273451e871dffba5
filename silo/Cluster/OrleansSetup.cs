using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.Redis;
using Orleans.Configuration;
using Orleans.Runtime.GrainDirectory;
using TvFleet.Silo.Storage.Redis;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Orleans as a silo or as a client. Its time-outs are cut from minutes to seconds, as a dead silo means sensors unwatched.
/// </summary>
internal static class OrleansSetup
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(3);

    public static void AddSilo(IServiceCollection services, ClusterOptions cluster, int sensorLimit) => services.AddOrleans(silo =>
    {
        services.AddSingleton<IFatalErrorHandler>(provider => provider.GetRequiredService<NodeState>());
        services.AddSingleton<PlacementStrategy, HomePlacement>();
        silo.AddPlacementDirector<HomePlacement, HomePlacement.Director>();

        // Its table is made at full size, by default for a million grains.
        silo.Configure<GrainDirectoryOptions>(directory => directory.CacheSize = Math.Clamp(sensorLimit, 1000, 1_000_000));
        if (!cluster.UsesRedis)
        {
            StandAlone(silo);
        }
        else
        {
            Join(silo, cluster);
        }
    });

    public static void AddClient(IServiceCollection services, ClusterOptions cluster) => services.AddOrleansClient(client =>
    {
        client.UseRedisClustering(_ => { });
        GatewaysByAddress.Wrap(services);
        UseRedis(services, cluster);
        client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = ResponseTimeout);
        client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));

        // It is also the pause after a first call that fails, as on a busy machine.
        client.Configure<TypeManagementOptions>(types => types.TypeMapRefreshInterval = TimeSpan.FromSeconds(1));
        client.UseConnectionRetryFilter(async (_, cancel) =>
        {
            await Task.Delay(TimeSpan.FromMilliseconds(200), cancel);
            return true;
        });
        if (cluster.Tls is { } tls)
        {
            client.UseTls(ClusterTls.For(tls));
        }
    });

    private static void StandAlone(ISiloBuilder silo) =>
        NoListener.ReplaceOrleansListeners(silo.UseLocalhostClustering(gatewayPort: 0).Services);

    private static void Join(ISiloBuilder silo, ClusterOptions cluster)
    {
        silo.UseRedisClustering(_ => { });
        UseRedis(silo.Services, cluster);
        silo.ConfigureEndpoints(Resolve(cluster.Address), cluster.SiloPort, cluster.GatewayPort);
        ExclusiveListeners.Wrap(silo.Services);
        RegisterSensorsInRedis(silo);
        silo.Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = messaging.PlacementTimeout = ResponseTimeout);

        // Orleans's calls to its own directory have a time-out of their own, and a grain that is being activated waits for them.
        silo.Configure<SiloMessagingOptions>(messaging => messaging.SystemResponseTimeout = 2 * ResponseTimeout);

        // Until then, answers to a bridge that has lost its connection to this silo do not go by way of another.
        silo.Configure<SiloMessagingOptions>(messaging => messaging.ClientDropTimeout = ResponseTimeout);
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = membership.MinProbeTimeout = membership.MaxProbeTimeout = TimeSpan.FromSeconds(2);
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(2);
            membership.ExtendProbeTimeoutDuringDegradation = false;
            membership.DefunctSiloExpiration = TimeSpan.FromHours(1);
        });
        if (cluster.Tls is { } tls)
        {
            silo.UseTls(ClusterTls.For(tls));
        }
    }

    private static void RegisterSensorsInRedis(ISiloBuilder silo)
    {
        silo.Services.AddSingleton<IGrainDirectoryResolver, SensorDirectory>();
        silo.AddRedisGrainDirectory(SensorDirectory.Store, options =>
            options.Configure<RedisConnector, IHostApplicationLifetime>((redis, connector, lifetime) =>
            {
                redis.ConfigurationOptions = new();
                redis.CreateMultiplexer = async _ => (await connector.ConnectAsync(lifetime.ApplicationStopping), false);
            }));
    }

    private static void UseRedis(IServiceCollection services, ClusterOptions cluster)
    {
        services.Configure<Orleans.Configuration.ClusterOptions>(names => names.ClusterId = names.ServiceId = cluster.Name);
        services.Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = TimeSpan.FromSeconds(2));
        services.AddOptions<RedisClusteringOptions>().Configure<RedisConnector, IHostApplicationLifetime>((redis, connector, lifetime) =>
        {
            redis.ConfigurationOptions = new();
            redis.CreateMultiplexer = async _ => (await connector.ConnectAsync(lifetime.ApplicationStopping), false);
        });
    }

    private static IPAddress Resolve(string address)
    {
        try
        {
            return IPAddress.TryParse(address, out var literal)
                ? literal
                : Dns.GetHostAddresses(address).MinBy(found => found.AddressFamily)!;
        }
        catch (SocketException error)
        {
            throw new IOException($"cluster.address '{address}' cannot be resolved. Give an IP address or a name of this machine.", error);
        }
    }
}
