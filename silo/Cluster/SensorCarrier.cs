using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;

namespace TvFleet.Silo.Cluster;

/// <summary>
/// Gathers a bridge's batches by the home of their sensors, as a call between processes costs more than taking a sample.
/// A list of silos that is out of date costs only time: the sensor's own address decides where a batch ends up.
/// </summary>
internal sealed class SensorCarrier(IGrainFactory grains, FleetCalls calls, TimeProvider clock) : PeriodicService(clock), ISensorCarrier
{
    private const int MostReadings = 4096;

    /// <summary>While a call is under way, the next gathers for so long.</summary>
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(4);

    private volatile Silos _silos = new([], []);

    public Task<Receipt?>[] Take(ReadOnlySpan<SensorBatch> batches)
    {
        var (silos, receipts) = (_silos, new Task<Receipt?>[batches.Length]);
        for (var i = 0; i < receipts.Length; i++)
        {
            receipts[i] = silos.Lanes is []
                ? Task.FromResult<Receipt?>(null)
                : silos.Lanes[HomePlacement.HomeAmong(batches[i].Sensor, silos.Addresses)].Add(batches[i]);
        }

        Array.ForEach(silos.Lanes, lane => lane.Send());
        return receipts;
    }

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        try
        {
            string[] keys = [.. (await calls.OverviewAsync().WaitAsync(stop)).Silos.Order(StringComparer.Ordinal)];
            var addresses = Array.ConvertAll(keys, SiloAddress.FromParsableString);
            if (!addresses.SequenceEqual(_silos.Addresses))
            {
                _silos = new(addresses, Array.ConvertAll(keys, key => new Lane(grains.GetGrain<IIntakeGrain>(key), Clock)));
            }
        }
        catch (Exception)
        {
            // Until the fleet answers again, the bridge calls each sensor itself.
            _silos = new([], []);
        }

        return TimeSpan.FromMilliseconds(500);
    }

    private sealed record Silos(SiloAddress[] Addresses, Lane[] Lanes);

    /// <summary>What waits for one silo. Each sensor has one batch here at most, which bounds it.</summary>
    private sealed class Lane(IIntakeGrain silo, TimeProvider clock)
    {
        private readonly Queue<Waiting> _waiting = new();
        private (Task Call, long Began) _latest = (Task.CompletedTask, 0);
        private bool _sending;

        public Task<Receipt?> Add(SensorBatch batch)
        {
            var waiting = new Waiting(batch);
            lock (_waiting)
            {
                _waiting.Enqueue(waiting);
            }

            return waiting.Task;
        }

        public void Send()
        {
            lock (_waiting)
            {
                if (_sending || _waiting.Count == 0)
                {
                    return;
                }

                _sending = true;
            }

            _ = SendAllAsync();
        }

        private async Task SendAllAsync()
        {
            for (var isCut = false; HasMore();)
            {
                if (!isCut && !_latest.Call.IsCompleted && clock.GetElapsedTime(_latest.Began) < Gathering)
                {
                    await Task.WhenAny(_latest.Call, Task.Delay(Gathering, clock));
                }

                (var some, isCut) = Next();
                _latest = (CallAsync(some), clock.GetTimestamp());
            }
        }

        private bool HasMore()
        {
            lock (_waiting)
            {
                return _sending = _waiting.Count > 0;
            }
        }

        private (List<Waiting> Some, bool IsCut) Next()
        {
            var some = new List<Waiting>();
            lock (_waiting)
            {
                for (var readings = 0; readings < MostReadings && _waiting.TryDequeue(out var next); readings += next.Readings)
                {
                    some.Add(next);
                }

                return (some, _waiting.Count > 0);
            }
        }

        private async Task CallAsync(List<Waiting> some)
        {
            Receipt?[] receipts;
            try
            {
                receipts = IntakeWire.UnpackReceipts(await silo.TakeAsync(IntakeWire.Pack([.. some.Select(one => one.Batch)])), some.Count);
            }
            catch (TimeoutException error)
            {
                // Calling each sensor of a silo that hangs would only wait as long again.
                some.ForEach(one => one.SetException(error));
                return;
            }
            catch (Exception)
            {
                receipts = new Receipt?[some.Count];
            }

            for (var i = 0; i < receipts.Length; i++)
            {
                some[i].SetResult(receipts[i]);
            }
        }
    }

    private sealed class Waiting(SensorBatch batch) : TaskCompletionSource<Receipt?>
    {
        public SensorBatch Batch => batch;

        public int Readings => batch.Batch.Readings.Length;
    }
}
