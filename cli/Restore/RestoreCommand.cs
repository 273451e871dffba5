using System.CommandLine;
using TvFleet.Cli.Output;
using TvFleet.Cli.Plots;
using TvFleet.Cli.Recordings;

namespace TvFleet.Cli.Restore;

internal sealed class RestoreCommand
{
    private readonly RecordingFlags _recording = new();
    private readonly MethodFlags _method = new();

    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Write the CSV here instead of to standard output.",
        HelpName = "FILE",
    };

    private readonly Option<string> _plot = new("--plot") { Description = "Draw each sensor and its g(λ) as SVG.", HelpName = "FILE" };

    private readonly Option<string> _path = new("--path")
    {
        Description = "Write as CSV the λ at which each pair of samples merges (Λ°), and the change in extrema (Δg°).",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var restore = new RestoreCommand();
        var command = new Command("restore", "Take the noise out of a recording and keep its steps.")
        {
            restore._output, restore._plot, restore._path,
        };
        restore._method.Options.ToList().ForEach(command.Add);
        restore._recording.AddTo(command);
        command.SetAction(restore.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // On Ctrl+C, System.CommandLine waits only for an action that has yielded, and the unfinished files must be removed.
        await Task.Yield();
        var (outputName, plotName, pathName) = (parsed.GetValue(_output) ?? "-", parsed.GetValue(_plot), parsed.GetValue(_path));
        var (whole, stream) = _method.Read(parsed);
        var error = parsed.InvocationConfiguration.Error;
        SvgPlot.RequireSvgName(plotName);
        OutputFile.RequireDistinct(_recording.Path(parsed), outputName, plotName, pathName);

        // Opened first, so that a wrong name is found before the work and not after it.
        using var output = OutputFile.Open(outputName);
        using var plot = plotName is null ? null : OutputFile.Open(plotName);
        using var path = pathName is null ? null : OutputFile.Open(pathName);
        using var recording = _recording.Read(parsed, cancellation);

        var tables = new RestoreOutput(output.Stream, path?.Stream, recording.HasDates, stream is not null);
        var summary = new Summary(stream is not null);
        List<SignalPanel> panels = [];
        using (var progress = new ProgressBar("Restoring", error) { SharesTerminalWithOutput = outputName == "-" })
        {
            var job = new RestoreJob(whole, stream, WantsPath: path is not null, WantsPlot: plot is not null);
            await new RestorePipeline(recording, job, progress).RunAsync(Take, cancellation);
        }

        tables.Flush();
        if (plot is not null)
        {
            SvgPlot.Write(plot.Stream, panels, recording.HasDates);
        }

        output.Commit();
        plot?.Commit();
        path?.Commit();
        error.WriteLine(summary);
        if (plot is not null && panels.Count < recording.Sensors.Count)
        {
            error.WriteLine($"The plot shows the first {panels.Count} sensors. Choose others with --column.");
        }

        void Take(RestoredSensor sensor)
        {
            tables.Write(sensor, cancellation);
            summary.Add(sensor.Source, sensor.Estimate);
            panels.AddRange(sensor.Panel is { } panel ? [panel] : []);
        }
    }
}
