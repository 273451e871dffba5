namespace TvFleet.Grains.Sensors;

/// <summary>
/// For each sensor, the wall time before which it has nothing to do. The times lie side by side, so a search of 100,000 reads
/// under a megabyte and touches only the sensors that it finds.
/// </summary>
internal sealed class DueTable
{
    private const int PageLength = 1024;

    private readonly Stack<Slot> _free = new();
    private volatile Page[] _pages = [];

    public Slot Add(ActiveSensor sensor)
    {
        lock (_free)
        {
            if (_free.Count == 0)
            {
                _pages = [.. _pages, new()];
                for (var i = PageLength - 1; i >= 0; i--)
                {
                    _free.Push(new(_pages[^1], i));
                }
            }

            var slot = _free.Pop();
            slot.Page.Sensors[slot.Index] = sensor;
            return slot;
        }
    }

    public void Remove(Slot slot)
    {
        lock (_free)
        {
            slot.Page.Sensors[slot.Index] = null;
            _free.Push(slot);
        }
    }

    public void MakeAllDue()
    {
        Interlocked.MemoryBarrier();
        Array.ForEach(_pages, page => Array.Fill(page.Times, long.MinValue));
    }

    /// <summary>The ids of the sensors whose time has come, and that meet a condition.</summary>
    public List<string> Find(long wall, Func<ActiveSensor, bool> condition)
    {
        var found = new List<string>();
        foreach (var page in _pages)
        {
            var times = page.Times;
            for (var i = 0; i < times.Length; i++)
            {
                if (times[i] <= wall && page.Sensors[i] is { } sensor && condition(sensor))
                {
                    found.Add(sensor.Id);
                }
            }
        }

        return found;
    }

    public readonly record struct Slot(Page Page, int Index)
    {
        /// <summary>With a fence, so that either <see cref="MakeAllDue"/> comes after it, or the caller then sees the reason.</summary>
        public void Set(long wall) => Interlocked.Exchange(ref Page.Times[Index], wall);
    }

    public sealed class Page
    {
        public long[] Times { get; } = new long[PageLength];

        public ActiveSensor?[] Sensors { get; } = new ActiveSensor?[PageLength];
    }
}
