using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace TvFleet.Testing.Servers;

/// <summary>A child process that cannot outlive this one, however this one ends. Disposing it is <c>kill -9</c>.</summary>
public sealed class TetheredProcess : IRunningServer
{
    private const int KeptLines = 2000;

    // The shell becomes the program. A subshell stays behind, and kills it if our end of standard input closes without a word.
    private const string Tether =
        """exec 3<&0; (trap '' INT TERM HUP; read -r _ <&3 || kill -9 $$) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-""";

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();
    private readonly Task _ended;

    public TetheredProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo("/bin/sh", ["-c", Tether, "sh", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        Id = _process.Id;
        _process.OutputDataReceived += Keep;
        _process.ErrorDataReceived += Keep;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _ended = ReleaseAtExitAsync();
    }

    public int Id { get; }

    public bool HasExited => _ended.IsCompleted;

    public int ExitCode { get; private set; }

    /// <summary>The latest lines of standard output and standard error.</summary>
    public string Output => string.Join('\n', _lines);

    Task<string> IRunningServer.OutputAsync() => Task.FromResult(Output);

    /// <summary>Sends SIGTERM, and waits for the end.</summary>
    public async Task StopAsync()
    {
        await SignalAsync("TERM");
        await _ended.WaitAsync(TimeSpan.FromSeconds(90));
    }

    public Task FreezeAsync() => SignalAsync("STOP");

    public Task ResumeAsync() => SignalAsync("CONT");

    public async ValueTask DisposeAsync()
    {
        if (!HasExited)
        {
            _process.Kill();
        }

        await _ended;
        _process.Dispose();
    }

    private async Task SignalAsync(string signal)
    {
        if (!HasExited)
        {
            using var kill = Process.Start("/bin/sh", ["-c", string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {Id}")]);
            await kill.WaitForExitAsync();
        }
    }

    private async Task ReleaseAtExitAsync()
    {
        await _process.WaitForExitAsync();
        ExitCode = _process.ExitCode;
        await using var tether = _process.StandardInput;
        await tether.WriteLineAsync();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        if (line.Data is not null)
        {
            _lines.Enqueue(line.Data);
        }

        if (_lines.Count > KeptLines)
        {
            _lines.TryDequeue(out _);
        }
    }
}
