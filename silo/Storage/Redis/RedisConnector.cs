using System.Net;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using TvFleet.Common;
using TvFleet.Silo.Cluster;

namespace TvFleet.Silo.Storage.Redis;

/// <summary>Makes connections to one Redis of the fleet, which come back by themselves once made.</summary>
internal sealed partial class RedisConnector(string server, ClusterOptions cluster, TimeProvider clock, ILogger<RedisConnector> log)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    /// <summary>Without its password.</summary>
    public string Address => string.Join(", ", Settings().EndPoints.Select(EndPointCollection.ToString));

    /// <summary>Waits for Redis for as long as it takes.</summary>
    public async Task<IConnectionMultiplexer> ConnectAsync(CancellationToken cancel)
    {
        for (string? told = null; ; await Task.Delay(Pause, clock, cancel))
        {
            try
            {
                return await ConnectOnceAsync();
            }
            catch (IOException error)
            {
                if (told != (told = Cause(error.InnerException!)))
                {
                    LogWaiting(Address, told);
                }
            }
        }
    }

    public async Task<IConnectionMultiplexer> ConnectOnceAsync()
    {
        ConnectionMultiplexer? connection = null;
        try
        {
            await RequireListenerAsync();
            connection = await ConnectionMultiplexer.ConnectAsync(Settings());

            // Redis answers some commands while it is still loading its data.
            await connection.GetDatabase().KeyExistsAsync(cluster.Name);
            return connection;
        }
        catch (Exception error) when (RedisFailure.Explains(error))
        {
            connection?.Dispose();
            throw new IOException($"cannot use Redis at {Address}: {Cause(error)}.", error);
        }
    }

    private static string Cause(Exception error) => error.ToString() switch
    {
        var text when text.Contains("LOADING", StringComparison.Ordinal) => "it is loading its data",
        var text when text.Contains("auth", StringComparison.OrdinalIgnoreCase) =>
            "it refused us. Check the password and ssl in cluster.redis, and cluster.redis_ca",
        _ => "it does not answer. Check that it runs, and cluster.redis",
    };

    /// <summary>Once refused, the client waits out its time-out, even if Redis starts a moment later.</summary>
    private async Task RequireListenerAsync()
    {
        var settings = Settings();
        settings.SetDefaultPorts();
        if (settings.EndPoints is [IPEndPoint or DnsEndPoint] && await Ports.RefusesAsync(settings.EndPoints[0], clock, default))
        {
            throw new RedisConnectionException(ConnectionFailureType.UnableToConnect, "Nothing listens there.");
        }
    }

    private ConfigurationOptions Settings()
    {
        var settings = ConfigurationOptions.Parse(server);
        settings.AllowAdmin = true;
        settings.AbortOnConnectFail = true;
        settings.ConnectRetry = 1;
        settings.ReconnectRetryPolicy = new LinearRetry((int)Pause.TotalMilliseconds);
        settings.BacklogPolicy = BacklogPolicy.FailFast;

        // The library's own threads would add two switches to every call.
        settings.SocketManager = SocketManager.ThreadPool;
        if (cluster.RedisCa is { } authority)
        {
            settings.Ssl = true;
            settings.SslClientAuthenticationOptions = host =>
                new() { TargetHost = host, CertificateChainPolicy = PemFiles.Authorities(authority) };
        }

        return settings;
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for Redis at {Address}: {Cause}.")]
    private partial void LogWaiting(string address, string cause);
}
