using System.Diagnostics;
using System.Globalization;
using TvFleet.Testing.Payloads;

namespace TvFleet.Benchmarks.Fuzzing;

/// <summary>Something to feed damaged input. It throws when it meets anything but a result or a refusal.</summary>
/// <param name="Run">Takes the input, the index in the corpus that it came from, and a number by which to pick settings.</param>
internal sealed record FuzzTarget(string Name, IReadOnlyList<byte[]> Corpus, int MostBytes, Action<byte[], int, int> Run)
{
    /// <summary>Counts all that is allocated along the way, not what is held at once.</summary>
    public int AllocationPerByte { get; init; } = 500;
}

/// <summary><c>fuzz [SECONDS] [SEED]</c>: no input may throw past our parsers, hang, or take memory out of proportion.</summary>
internal static class FuzzRun
{
    private const long AllocationAllowance = 16 << 20;
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Hung = TimeSpan.FromSeconds(60);

    public static async Task<int> RunAsync(string[] args)
    {
        var seconds = args.Length > 0 ? double.Parse(args[0], CultureInfo.InvariantCulture) : 60;
        var seed = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : Random.Shared.Next();
        FuzzTarget[] targets = [FuzzTargets.Payloads(), FuzzTargets.Packets(), FuzzTargets.Recordings()];
        var findings = 0;
        Console.WriteLine($"Seed {seed}");
        foreach (var target in targets)
        {
            var (share, current) = (TimeSpan.FromSeconds(seconds / targets.Length), Array.Empty<byte>());
            try
            {
                findings += await Task.Run(() => Feed(target, seed, share, input => current = input)).WaitAsync(share + Hung);
            }
            catch (TimeoutException)
            {
                Save(target, current, "it hangs");
                return 1;
            }
        }

        return findings == 0 ? 0 : 1;
    }

    private static int Feed(FuzzTarget target, int seed, TimeSpan duration, Action<byte[]> announce)
    {
        var mutator = new Mutator(seed, target.Corpus, target.MostBytes);
        var (kinds, clock, inputs) = (new HashSet<string>(), Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < duration; inputs++)
        {
            var (input, source) = mutator.Next();
            announce(input);
            if (Try(target, input, source, inputs) is var (kind, detail) && kinds.Add(kind))
            {
                Save(target, input, $"input {inputs}: {detail}");
            }
        }

        Console.WriteLine($"{target.Name}: {inputs} inputs, {kinds.Count} findings");
        return kinds.Count;
    }

    private static (string Kind, string Detail)? Try(FuzzTarget target, byte[] input, int source, int variant)
    {
        var (started, allocated) = (Environment.CpuUsage.TotalTime, GC.GetAllocatedBytesForCurrentThread());
        try
        {
            target.Run(input, source, variant);
        }
        catch (Exception error)
        {
            return (error.StackTrace ?? error.Message, error.ToString());
        }

        allocated = GC.GetAllocatedBytesForCurrentThread() - allocated;
        var took = Environment.CpuUsage.TotalTime - started;
        return took > Slow ? ($"slow {source}", $"{input.Length} bytes took {took} of CPU")
            : allocated > AllocationAllowance + ((long)target.AllocationPerByte * input.Length)
                ? ($"greedy {source}", $"{input.Length} bytes allocated {allocated}")
                : null;
    }

    private static void Save(FuzzTarget target, byte[] input, string detail)
    {
        var path = Path.Combine(Directory.CreateTempSubdirectory("tvfleet-fuzz-").FullName, target.Name);
        File.WriteAllBytes(path, input);
        Console.WriteLine($"{path}: {detail}");
    }
}
