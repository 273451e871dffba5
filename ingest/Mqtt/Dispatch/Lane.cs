using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>What one message holds for a lane's sensor.</summary>
internal readonly record struct Parcel(InboundMessage Message, Reading[] Readings, string? Unit, bool ReportsOnChange);

/// <summary>One sensor's queue. It has at most one batch under way, so that a retry cannot reorder its samples.</summary>
internal sealed class Lane(string sensor)
{
    // Below the default window: if we die before acknowledging a batch, the sensor can still tell all its resends.
    private const int MostJoinedReadings = 512;
    private const int KeptCapacity = 16;

    private Queue<Parcel> _parcels = new(1);
    private int _parcelsInBatch;
    private bool _isBroken;

    public string Sensor { get; } = sensor;

    public ISensorGrain? Grain { get; set; }

    /// <summary>Kept until it is stored, so that a retry is the same batch.</summary>
    public SampleBatch? Batch { get; private set; }

    public int Failures { get; set; }

    public bool IsIdle => _parcels.Count == 0;

    public InboundMessage Oldest => _parcels.Peek().Message;

    public void Add(Parcel parcel)
    {
        parcel.Message.BrokenHolds += _isBroken ? 1 : 0;
        _parcels.Enqueue(parcel);
    }

    /// <summary>A broken sensor fails for a reason of its own, and not because a silo or the store is away.</summary>
    public void SetBroken(bool isBroken)
    {
        if (isBroken != _isBroken)
        {
            _isBroken = isBroken;
            foreach (var parcel in _parcels)
            {
                parcel.Message.BrokenHolds += isBroken ? 1 : -1;
            }
        }
    }

    /// <summary>Joins the oldest parcels into the next batch. A message is never split.</summary>
    public void Pack(long token, string bridge, long run)
    {
        var (count, unit, onChange) = (0, (string?)null, false);
        _parcelsInBatch = 0;
        foreach (var parcel in _parcels)
        {
            if (count > 0 && count + parcel.Readings.Length > MostJoinedReadings)
            {
                break;
            }

            (count, unit, onChange) = (count + parcel.Readings.Length, parcel.Unit ?? unit, parcel.ReportsOnChange);
            _parcelsInBatch++;
        }

        Batch = new SampleBatch(token, bridge, _parcelsInBatch == 1 ? _parcels.Peek().Readings : Join(count), unit, onChange, run);
    }

    /// <summary>Ends the batch, and releases its messages.</summary>
    public void Finish(PendingMessages pending)
    {
        for (; _parcelsInBatch > 0; _parcelsInBatch--)
        {
            pending.Release(_parcels.Dequeue().Message);
        }

        (Batch, Failures) = (null, 0);
        _parcels = IsIdle && _parcels.Capacity > KeptCapacity ? new(1) : _parcels;
    }

    private Reading[] Join(int count)
    {
        var joined = new Reading[count];
        var filled = 0;
        foreach (var parcel in _parcels.Take(_parcelsInBatch))
        {
            parcel.Readings.CopyTo(joined, filled);
            filled += parcel.Readings.Length;
        }

        return joined;
    }
}
