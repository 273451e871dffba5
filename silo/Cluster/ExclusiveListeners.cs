using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Keeps a silo's port to that silo. Orleans binds it as shared, so Linux would deal the connections out among all that hold it:
/// a second silo that was given the same port, or an earlier life of this one, as Orleans closes nothing after a start that failed.
/// </summary>
internal sealed class ExclusiveListeners(IConnectionListenerFactory orleans) : IConnectionListenerFactory, IAsyncDisposable
{
    private readonly ConcurrentBag<IConnectionListener> _bound = [];

    public static void Wrap(IServiceCollection services)
    {
        var added = services.Where(service => service.IsKeyedService && service.ServiceType == typeof(IConnectionListenerFactory));
        foreach (var factory in added.ToArray())
        {
            services.AddKeyedSingleton<IConnectionListenerFactory>(factory.ServiceKey, (provider, key) => new ExclusiveListeners(
                (IConnectionListenerFactory)(factory.KeyedImplementationFactory?.Invoke(provider, key)
                    ?? ActivatorUtilities.CreateInstance(provider, factory.KeyedImplementationType!))));
        }
    }

    public async ValueTask<IConnectionListener> BindAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
    {
        using (var trial = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
        {
            trial.Bind(endpoint);
        }

        var listener = await orleans.BindAsync(endpoint, cancellationToken);
        _bound.Add(listener);
        return listener;
    }

    public async ValueTask DisposeAsync()
    {
        while (_bound.TryTake(out var listener))
        {
            await listener.UnbindAsync();
        }
    }
}
