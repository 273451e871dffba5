using System.Globalization;

namespace TvFleet.Testing.Servers;

/// <summary>A real server on a loopback port of its own: in a container where Docker answers, and otherwise as a local process.</summary>
public abstract class TestServer(ServerKind kind) : IAsyncDisposable
{
    private IRunningServer? _running;

    public int Port { get; } = FreePort.Next();

    /// <summary>Holds its configuration and data. It is the only folder that the server is sure to see.</summary>
    public TempFolder Folder { get; } = new();

    /// <summary>Lines added to the configuration file at the next start.</summary>
    public string ExtraConfiguration { get; set; } = "";

    /// <summary>Null in a container, where the id means nothing here.</summary>
    public int? ProcessId => (_running as TetheredProcess)?.Id;

    private IRunningServer Running => _running ?? throw new InvalidOperationException($"{kind.Programs[0]} is not running.");

    /// <summary>Starts it, or starts it again on the same port with its data, and waits until it answers.</summary>
    public async Task StartAsync()
    {
        if (_running is not null)
        {
            throw new InvalidOperationException($"{kind.Programs[0]} is running already.");
        }

        var template = await File.ReadAllTextAsync(Repository.PathOf($"tests/Support/Servers/Configuration/{kind.ConfigurationFile}"));
        Folder.Write(kind.ConfigurationFile, Fill($"{template}{OwnConfiguration()}\n{ExtraConfiguration}\n"));
        var arguments = Array.ConvertAll(kind.Arguments, Fill);
        _running = ServerContainer.DockerAnswers
            ? await ServerContainer.StartAsync(kind, arguments, Folder.Path, Port)
            : new TetheredProcess(Prerequisite.Program(kind.Programs), arguments);
        try
        {
            await Wait.UntilAsync(
                () => Running.HasExited ? throw new InvalidOperationException("It ended.") : AnswersAsync(), "its first answer");
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"{kind.Programs[0]} did not start:\n{await Running.OutputAsync()}", error);
        }
    }

    /// <summary>Lets it save its data and end.</summary>
    public async Task StopAsync()
    {
        await Running.StopAsync();
        await KillAsync();
    }

    public async Task KillAsync()
    {
        if (Interlocked.Exchange(ref _running, null) is { } running)
        {
            await running.DisposeAsync();
        }
    }

    /// <summary>Connections stay open, and nothing answers until <see cref="ResumeAsync"/>.</summary>
    public Task FreezeAsync() => Running.FreezeAsync();

    public Task ResumeAsync() => Running.ResumeAsync();

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static async Task<T> StartedAsync<T>(T server, string extraConfiguration)
        where T : TestServer
    {
        try
        {
            server.ExtraConfiguration = extraConfiguration;
            await server.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Configuration that follows from how this server was asked for, such as TLS.</summary>
    protected virtual string OwnConfiguration() => "";

    /// <summary>Speaks the server's protocol, since Docker accepts connections before anything listens behind it.</summary>
    protected abstract Task<bool> AnswersAsync();

    private string Fill(string text) => text
        .Replace("{bind}", ServerContainer.DockerAnswers ? "0.0.0.0" : "127.0.0.1", StringComparison.Ordinal)
        .Replace("{port}", Port.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal)
        .Replace("{folder}", Folder.Path, StringComparison.Ordinal);
}
