using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using TvFleet.Hosting.Configuration;
using TvFleet.Silo.Cluster;
using TvFleet.Silo.Delivery;
using TvFleet.Silo.Storage.Redis;

namespace TvFleet.Hosting.Nodes;

/// <summary>One life of a node. HTTP answers first, so that it can say what the rest is waiting for.</summary>
internal sealed partial class Node : IAsyncDisposable
{
    private static readonly TimeSpan CleanStop = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan EvictedStop = TimeSpan.FromSeconds(1);

    private readonly WebApplication _app;
    private readonly NodeState _state;
    private readonly ILogger _log;
    private readonly Stack<IHostedService> _started = [];

    public Node(NodeRequest request)
    {
        (Request, _app) = (request, NodeBuilder.Build(request));
        (_state, _log) = (Services.GetRequiredService<NodeState>(), Services.GetRequiredService<ILogger<Node>>());
    }

    public IServiceProvider Services => _app.Services;

    /// <summary>With the sensors, alerts and receivers of the latest good edit.</summary>
    public NodeRequest Request { get; private set; }

    public string Address => _app.Urls.First().TrimEnd('/');

    private FleetConfiguration Configuration => Request.Configuration;

    /// <summary>Returns on <paramref name="stop"/>, or when a new node should take this one's place.</summary>
    public async Task RunAsync(Func<Node, CancellationToken, Task> beside, CancellationToken stop)
    {
        await ListenAsync();
        using var life = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var working = WorkAsync(beside, life.Token);
        if (await Task.WhenAny(working, _state.Evicted) != working)
        {
            LogRejoining(await _state.Evicted);
            await life.CancelAsync();
        }

        try
        {
            await working;
        }
        catch (Exception) when (life.IsCancellationRequested)
        {
            // Whatever was under way has been cut short.
        }
        catch (Exception error) when (_state.Evicted.IsCompleted || MayPassInACluster(error))
        {
            LogRejoining(error.Message);
            await Task.Delay(TimeSpan.FromSeconds(1), CancellationToken.None);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(_state.Evicted.IsCompleted ? EvictedStop : CleanStop);
        _state.Waiting = "It is stopping.";
        while (_started.TryPop(out var part))
        {
            // Through a task, so that a part which throws at once does not keep the others from stopping.
            await Task.Run(() => part.StopAsync(patience.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await _app.StopAsync(new CancellationToken(canceled: true)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _app.DisposeAsync();
    }

    private async Task ListenAsync()
    {
        try
        {
            await _app.StartAsync(CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var cause = error.GetBaseException().Message;
            throw new IOException(
                $"cannot serve HTTP at {Configuration.Http.Url.Authority}: {cause}. Choose another address with --http.", error);
        }
    }

    private async Task WorkAsync(Func<Node, CancellationToken, Task> beside, CancellationToken cancel)
    {
        _state.Waiting = Configuration.Cluster.UsesRedis ? "It is waiting for Redis, or for a silo." : "It is starting.";
        Warn();
        using (cancel.Register(_app.Lifetime.StopApplication))
        {
            foreach (var part in NodeBuilder.PartsOf(Services))
            {
                _started.Push(part);
                await part.StartAsync(cancel).WaitAsync(cancel);
            }
        }

        _state.Waiting = null;
        if (Request.Role != Role.Ingest && Configuration.Influx.Url is null)
        {
            LogNoInflux();
        }

        // A part that fails must end the node, not leave it half alive.
        List<Task> running =
        [
            .. _started.OfType<BackgroundService>().Select(part => part.ExecuteTask).OfType<Task>(),
            WatchConfigurationAsync(cancel), beside(this, cancel), Task.Delay(Timeout.Infinite, cancel),
        ];
        await foreach (var ended in Task.WhenEach(running))
        {
            await ended;
        }
    }

    private bool MayPassInACluster(Exception error) =>
        Configuration.Cluster.UsesRedis && _state.Waiting is not null
        && (error is OrleansException || RedisFailure.Explains(error))
        && error.GetBaseException() is not SocketException
        {
            SocketErrorCode: SocketError.AddressAlreadyInUse or SocketError.AddressNotAvailable,
        };

    private Task WatchConfigurationAsync(CancellationToken cancel)
    {
        if (Request.File is not { } file || Services.GetService<PolicyReloader>() is not { } policy)
        {
            return Task.CompletedTask;
        }

        return new ConfigurationWatcher(file, Request.Flags, Configuration, TimeProvider.System).RunAsync(
            change =>
            {
                if (change.Configuration is { } edited)
                {
                    Request = Request with { Configuration = Configuration.WithEditsOf(edited) };
                    Services.GetRequiredService<ReceiverSet>().Configure(edited.Notify);
                    policy.Accept(Request.ToPolicy(), change.NeedRestart);
                    Warn();
                }
                else
                {
                    policy.Refuse(change.Problem ?? "");
                }

                return Task.CompletedTask;
            },
            cancel);
    }

    private void Warn()
    {
        foreach (var warning in ConfigurationWarnings.Of(Configuration))
        {
            LogSettings(warning);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Warning}.")]
    private partial void LogSettings(string warning);

    [LoggerMessage(
        LogLevel.Information, "No InfluxDB is set, so only each sensor's window is kept. Set --influx or influx.url to keep history.")]
    private partial void LogNoInflux();

    [LoggerMessage(LogLevel.Warning, "Joining the cluster anew: {Reason}")]
    private partial void LogRejoining(string reason);
}
