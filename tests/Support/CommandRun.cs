using System.Diagnostics;
using TvFleet.Testing.Fleet;

namespace TvFleet.Testing;

/// <summary>One run of a program, to its end. For one that keeps running, see <see cref="Servers.TetheredProcess"/>.</summary>
public sealed record CommandRun(int ExitCode, string Output, string Error)
{
    /// <summary>The cells of the CSV rows under the header, where no name needs quotes.</summary>
    public List<string[]> Rows => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    /// <summary>Runs the real <c>tvfleet</c>, in a locale and a zone that would show if they mattered.</summary>
    public static Task<CommandRun> OfAsync(string input, params string[] arguments) => RunAsync(
        new("dotnet", [FleetNode.Assembly, .. arguments]) { Environment = { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Asia/Kolkata" } }, input);

    public static Task<CommandRun> OfProgramAsync(string program, params string[] arguments) => RunAsync(new(program, arguments), "");

    public CommandRun Succeeded() => ExitCode == 0 ? this : throw new InvalidOperationException($"It ended with {ExitCode}: {Error}");

    private static async Task<CommandRun> RunAsync(ProcessStartInfo start, string input)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        using var kill = deadline.Token.Register(process.Kill);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        return new CommandRun(process.ExitCode, await output, await error);
    }
}
