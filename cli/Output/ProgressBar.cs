using System.Diagnostics;

namespace TvFleet.Cli.Output;

/// <summary>Shows how far long work has got: as a bar on a terminal, and as a line now and then in a log. Thread-safe.</summary>
internal sealed class ProgressBar(string label, TextWriter error) : IProgress<double>, IDisposable
{
    private const int Cells = 30;

    private readonly bool _isTerminal = error == Console.Error && !Console.IsErrorRedirected;
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Lock _lock = new();
    private TimeSpan _shownAt;
    private int _shownLength;

    /// <summary>Results go to standard output meanwhile. If that is the terminal too, a bar would be drawn among them.</summary>
    public bool SharesTerminalWithOutput { get; init; }

    public void Report(double value)
    {
        if (SharesTerminalWithOutput && _isTerminal && !Console.IsOutputRedirected)
        {
            return;
        }

        lock (_lock)
        {
            var elapsed = Stopwatch.GetElapsedTime(_started);
            if (elapsed - _shownAt < TimeSpan.FromSeconds(!_isTerminal ? 5 : _shownLength == 0 ? 0.5 : 0.1))
            {
                return;
            }

            var share = Math.Clamp(value, 0, 1);
            var line = $"{label} [{new string('#', (int)(share * Cells)),-Cells}] {(int)(share * 100),3}%";
            error.Write(_isTerminal ? $"\r{line}" : line + Environment.NewLine);
            (_shownAt, _shownLength) = (elapsed, line.Length);
        }
    }

    public void Dispose()
    {
        if (_isTerminal && _shownLength > 0)
        {
            error.Write($"\r{new string(' ', _shownLength)}\r");
        }
    }
}
