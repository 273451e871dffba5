namespace TvFleet.Testing.Servers;

/// <summary>One run of a server, as a process or a container. Disposing kills it, with no chance to save anything.</summary>
internal interface IRunningServer : IAsyncDisposable
{
    bool HasExited { get; }

    Task<string> OutputAsync();

    Task StopAsync();

    Task FreezeAsync();

    Task ResumeAsync();
}
