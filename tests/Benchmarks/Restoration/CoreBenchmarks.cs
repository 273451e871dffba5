using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using TvFleet.Core;

namespace TvFleet.Benchmarks.Restoration;

/// <summary>The core under BenchmarkDotNet. An operation is one sample, or for the two updates one new sample at n = 500.</summary>
[MemoryDiagnoser]
public class CoreBenchmarks
{
    private const int Million = 1_000_000;

    private readonly Job _stream = Jobs.Stream(new());
    private readonly Job _online = Jobs.Update("steps", online: true);
    private readonly Job _again = Jobs.Update("steps", online: false);
    private readonly Job _shortPath = Jobs.Path(1000);
    private readonly Job _longPath = Jobs.Path(Million);
    private readonly Job _given = Jobs.Restore(Million, LambdaChoice.Fixed(8));
    private readonly Job _ramp = Jobs.RestoreRamp(Million);
    private readonly Job _auto = Jobs.Restore(Million, LambdaChoice.Auto);

    /// <summary>Takes BenchmarkDotNet's own flags, such as <c>--filter *Stream</c>.</summary>
    public static Task<int> RunAsync(string[] args)
    {
        var job = BenchmarkDotNet.Jobs.JobExtensions.WithToolchain(BenchmarkDotNet.Jobs.Job.ShortRun, InProcessEmitToolchain.Instance);
        var config = DefaultConfig.Instance.AddJob(job).WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
        return Task.FromResult(BenchmarkRunner.Run<CoreBenchmarks>(config, args).HasCriticalValidationErrors ? 1 : 0);
    }

    [Benchmark(OperationsPerInvoke = 1024)]
    public void Stream() => _stream.Run();

    [Benchmark(OperationsPerInvoke = Jobs.Updates)]
    public void UpdateByAlgorithm2() => _online.Run();

    [Benchmark(OperationsPerInvoke = Jobs.Updates)]
    public void UpdateBySolvingAgain() => _again.Run();

    [Benchmark(OperationsPerInvoke = Jobs.FewestSamples)]
    public void PathOfAThousand() => _shortPath.Run();

    [Benchmark(OperationsPerInvoke = Million)]
    public void PathOfAMillion() => _longPath.Run();

    [Benchmark(OperationsPerInvoke = Million)]
    public void GivenLambda() => _given.Run();

    [Benchmark(OperationsPerInvoke = Million)]
    public void GivenLambdaOnARamp() => _ramp.Run();

    [Benchmark(OperationsPerInvoke = Million)]
    public void Auto() => _auto.Run();
}
