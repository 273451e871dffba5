using TvFleet.Core;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;

namespace TvFleet.Grains.Format1;

/// <summary>The values that a sensor gave for its window, which format 1 kept whole in the snapshot.</summary>
internal sealed record Format1History(List<Residual> Live, List<Residual> Restored, List<TracePoint> Trace)
{
    public static Format1History Read(BinaryReader reader) =>
        new([.. reader.ReadBlock<Residual>()], [.. reader.ReadBlock<Residual>()], [.. reader.ReadBlock<TracePoint>()]);

    public History Upgrade(StreamRestorer window)
    {
        var history = new History();
        foreach (var (i, live) in Live.TakeLast(window.Count).Index())
        {
            history.AddLive(live);
            if (window.Count - window.Unsettled - i is > 0 and var age)
            {
                history.AddRestored(Restored[^age], window.Options.Window);
            }
        }

        Trace.ForEach(history.AddChoice);
        return history;
    }
}
