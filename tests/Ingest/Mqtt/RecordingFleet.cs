using System.Collections.Concurrent;
using System.Reflection;
using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Tests.Mqtt;

/// <summary>Stands in for the silos, so that a test can hold, fail or refuse any call. The fleet tests use real ones.</summary>
internal sealed class RecordingFleet
{
    private readonly ConcurrentDictionary<string, byte[]> _memory = new();

    /// <summary>Decides each call. The default stores at once.</summary>
    public Func<string, SampleBatch, Task<BatchOutcome>> Answer { get; set; } = (_, _) => Task.FromResult(BatchOutcome.Stored);

    /// <summary>Every call throws, as when no silo runs.</summary>
    public bool IsAway { get; set; }

    public ConcurrentQueue<(string Sensor, SampleBatch Batch)> Calls { get; } = new();

    public ConcurrentQueue<(string Sensor, double Value)> Stored { get; } = new();

    public BridgeReport? LastReport { get; private set; }

    public IGrainFactory Grains => Proxy.Of<IGrainFactory>((method, arguments) => Grain(method.ReturnType, $"{arguments[0]}"));

    public int Remembered => _memory.Count;

    public double[] ValuesOf(string sensor) => [.. Stored.Where(sample => sample.Sensor == sensor).Select(sample => sample.Value)];

    /// <summary>Holds the calls to a sensor, or to all, until the result is set.</summary>
    public TaskCompletionSource<BatchOutcome> Hold(string? only = null)
    {
        var gate = new TaskCompletionSource<BatchOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        Answer = (sensor, _) => sensor == (only ?? sensor) ? gate.Task : Task.FromResult(BatchOutcome.Stored);
        return gate;
    }

    private object Grain(Type type, string key) =>
        type == typeof(ISensorGrain) ? Proxy.Of<ISensorGrain>((_, arguments) => TakeAsync(key, (SampleBatch)arguments[0]!))
        : type == typeof(IFleetGrain) ? Proxy.Of<IFleetGrain>((_, arguments) => Reply(() => LastReport = (BridgeReport)arguments[0]!))
        : Proxy.Of<IBridgeMemoryGrain>((_, arguments) =>
            Reply(() => arguments is [byte[] value] ? _memory[key] = value : _memory.GetValueOrDefault(key)));

    private Task<T> Reply<T>(Func<T> reply) => IsAway ? Task.FromException<T>(new TimeoutException("No silo.")) : Task.FromResult(reply());

    private async Task<Receipt> TakeAsync(string sensor, SampleBatch batch)
    {
        Calls.Enqueue((sensor, batch));
        var outcome = await Reply(() => Answer(sensor, batch)).Unwrap();
        var samples = outcome == BatchOutcome.Stored ? batch.Readings.Where(reading => !double.IsNaN(reading.Value)).ToList() : [];
        samples.ForEach(reading => Stored.Enqueue((sensor, reading.Value)));
        return new Receipt(outcome, samples.Count);
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    private class Proxy : DispatchProxy
#pragma warning restore CA1852
    {
        private Func<MethodInfo, object?[], object>? _call;

        public static T Of<T>(Func<MethodInfo, object?[], object> call)
        {
            var proxy = Create<T, Proxy>();
            ((Proxy)(object)proxy!)._call = call;
            return proxy;
        }

        protected override object Invoke(MethodInfo? targetMethod, object?[]? args) => _call!(targetMethod!, args!);
    }
}
