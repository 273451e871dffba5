namespace TvFleet.Benchmarks.Restoration;

/// <summary>A piece of work that can be repeated, and the number of samples or updates in it.</summary>
internal sealed record Job(int Units, Action Run)
{
    /// <summary>Processor time per unit in the quickest of several rounds, which other work on the machine disturbs least.</summary>
    public double Nanoseconds(double seconds = 1)
    {
        var (best, start) = (double.MaxValue, Environment.CpuUsage.TotalTime);
        for (var round = 0; round < 3 || (Environment.CpuUsage.TotalTime - start).TotalSeconds < seconds; round++)
        {
            var (before, runs) = (Environment.CpuUsage.TotalTime, 0);
            TimeSpan spent;
            do
            {
                Run();
                runs++;
                spent = Environment.CpuUsage.TotalTime - before;
            }
            while (spent.TotalSeconds < seconds / 20);

            best = Math.Min(best, spent.TotalNanoseconds / runs / Units);
        }

        return best;
    }
}
