using TvFleet.Core;
using TvFleet.Grains.Journals;

namespace TvFleet.Grains.Sensors;

/// <summary>The values that a sensor gave for its window, kept so that the page shows what was written, with or without InfluxDB.</summary>
internal sealed class History(StreamOptions options, double[] live, double[] restored, TracePoint[] trace)
{
    public History(StreamOptions options)
        : this(options, [], [], [])
    {
    }

    public Ring<double> Live { get; } = new(options.Window, live);

    public Ring<double> Restored { get; } = new(options.Window, restored);

    public Ring<TracePoint> Trace { get; } = new(Math.Clamp(options.Window / options.Refresh, 64, 1024), trace);

    public static History Read(BinaryReader reader, StreamOptions options) =>
        new(options, reader.ReadBlock<double>(), reader.ReadBlock<double>(), reader.ReadBlock<TracePoint>());

    public void Write(BinaryWriter writer)
    {
        Live.Write(writer);
        Restored.Write(writer);
        Trace.Write(writer);
    }

    public History Resized(StreamOptions next) =>
        new(next, Live.Newest(Live.Count), Restored.Newest(Restored.Count), Trace.Newest(Trace.Count));
}

/// <summary>One choice of λ, with NaN where there was none. It is stored as it lies in memory.</summary>
internal readonly record struct TracePoint(long Time, double Used, double Ours, double Trans, double Noise);
