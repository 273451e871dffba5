using System.Diagnostics;
using System.Globalization;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>Where the machine's processor time goes from now on.</summary>
internal sealed class ProcessorTimes
{
    private const double TicksPerSecond = 100;

    private readonly (string Name, int[] Ids, double Before)[] _parts;
    private readonly double _idle = IdleSeconds();
    private readonly Stopwatch _taken = Stopwatch.StartNew();

    /// <param name="processes">One that runs in a container has no id, and counts among the others.</param>
    public ProcessorTimes(IEnumerable<(string Name, int? Id)> processes) => _parts =
    [
        .. from process in processes.Append((Name: "publisher", Id: Environment.ProcessId))
           where process.Id is not null
           group process.Id!.Value by process.Name into ids
           select (ids.Key, ids.ToArray(), Seconds(ids)),
    ];

    /// <summary>In microseconds for each of so many samples.</summary>
    /// <param name="late">How long ago the work ended. That time is taken off the idle time.</param>
    public string Each(long samples, TimeSpan late = default)
    {
        List<(string Name, double Seconds)> spent = [.. _parts.Select(part => (part.Name, Seconds(part.Ids) - part.Before))];
        if (IdleSeconds() - _idle is var idle && !double.IsNaN(idle))
        {
            var all = Environment.ProcessorCount * _taken.Elapsed.TotalSeconds;
            spent.Add(("others", Math.Max(0, all - idle - spent.Sum(part => part.Seconds))));
            spent.Add(("idle", Math.Max(0, idle - (Environment.ProcessorCount * late.TotalSeconds))));
        }

        return string.Join(", ", spent.Select(part => FormattableString.Invariant($"{part.Name} {1e6 * part.Seconds / samples:F1}")));
    }

    private static double Seconds(IEnumerable<int> ids) => ids.Sum(id => Process.GetProcessById(id).TotalProcessorTime.TotalSeconds);

    /// <summary>With the time spent waiting for a disk. Only Linux tells.</summary>
    private static double IdleSeconds() => !File.Exists("/proc/stat")
        ? double.NaN
        : File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries)[4..6]
            .Sum(ticks => double.Parse(ticks, CultureInfo.InvariantCulture)) / TicksPerSecond;
}
