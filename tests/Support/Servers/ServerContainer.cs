using System.Globalization;
using System.Runtime.InteropServices;
using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Configurations;
using DotNet.Testcontainers.Containers;
using Microsoft.Extensions.Logging.Abstractions;

namespace TvFleet.Testing.Servers;

/// <summary>A server under Docker. It sees its folder and its port under the same names as a local process would.</summary>
internal sealed class ServerContainer(IContainer container) : IRunningServer
{
    /// <summary>TVFLEET_TEST_SERVERS=local chooses local processes without asking Docker.</summary>
    public static bool DockerAnswers { get; } =
        Environment.GetEnvironmentVariable("TVFLEET_TEST_SERVERS") != "local"
            && TestcontainersSettings.OS.DockerEndpointAuthConfig is not null;

    public bool HasExited => container.State == TestcontainersStates.Exited;

    public static async Task<IRunningServer> StartAsync(ServerKind kind, string[] arguments, string folder, int port)
    {
        var container = new ContainerBuilder(kind.Image)
            .WithEntrypoint(kind.Programs[^1])
            .WithCommand(arguments)
            .WithBindMount(folder, folder)
            .WithPortBinding(port, port)
            .WithLogger(NullLogger.Instance)
            .WithCreateParameterModifier(parameters =>
            {
                // As ourselves, so that the server can read the folder and we can delete what it writes.
                parameters.User = GetUserId().ToString(CultureInfo.InvariantCulture);
                foreach (var binding in parameters.HostConfig!.PortBindings!.Values.SelectMany(bindings => bindings))
                {
                    binding.HostIP = "127.0.0.1";
                }
            })
            .Build();
        await container.StartAsync();
        return new ServerContainer(container);
    }

    public async Task<string> OutputAsync()
    {
        var (output, errors) = await container.GetLogsAsync();
        return output + errors;
    }

    public Task StopAsync() => container.StopAsync();

    public Task FreezeAsync() => container.PauseAsync();

    public Task ResumeAsync() => container.UnpauseAsync();

    public ValueTask DisposeAsync() => container.DisposeAsync();

    [DllImport("libc", EntryPoint = "getuid")]
    private static extern uint GetUserId();
}
