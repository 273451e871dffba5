using System.Diagnostics;
using TvFleet.Testing.Fleet;

namespace TvFleet.Fleet.Tests.Recordings;

/// <summary>One run of the real command, on a host whose locale and zone would show if they mattered.</summary>
internal sealed record CommandRun(int ExitCode, string Output, string Error)
{
    /// <summary>The cells of the rows under the header, where no name needs quotes.</summary>
    public List<string[]> Rows => [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    public static async Task<CommandRun> OfAsync(string input, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [FleetNode.Assembly, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Asia/Kolkata" },
        };
        using var process = Process.Start(start)!;
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        using var kill = deadline.Token.Register(process.Kill);
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        return new CommandRun(process.ExitCode, await output, await error);
    }

    public CommandRun Succeeded()
    {
        Assert.True(ExitCode == 0, Error);
        return this;
    }
}
