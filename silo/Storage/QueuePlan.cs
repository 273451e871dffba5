using TvFleet.Grains.Alerts;
using TvFleet.Grains.Outputs;

namespace TvFleet.Silo.Storage;

/// <summary>Which queues of points this silo fills. Their names are stored.</summary>
internal sealed record QueuePlan(bool ToInflux, bool PublishesRestored)
{
    public const string Influx = "influx";
    public const string Restored = "mqtt-restored";

    /// <summary>Nothing is delivered from it. Each item is a line that describes a damaged record, and then its bytes.</summary>
    public const string Damaged = "damaged";

    public QueueEntry[] Entries(in OutputBatch outputs)
    {
        if (!PublishesRestored && outputs is { Changes: [], Records: [], Damaged: [] })
        {
            return ToInflux && outputs.PointCount > 0 ? [new(Influx, outputs.PointCount, outputs.Points, Joins: true)] : [];
        }

        var entries = new List<QueueEntry>(2);
        if (ToInflux && outputs.PointCount > 0)
        {
            entries.Add(new QueueEntry(Influx, outputs.PointCount, outputs.Points, Joins: true));
        }

        if (PublishesRestored && outputs.RestoredCount > 0)
        {
            entries.Add(new QueueEntry(Restored, outputs.RestoredCount, outputs.Points, Joins: true));
        }

        var records = outputs.Changes.Length > 0 ? [.. outputs.Records, AlertReports.Of(outputs.Changes)] : outputs.Records;
        foreach (var (queue, record) in records)
        {
            entries.Add(new QueueEntry(queue, 1, record, Joins: false));
        }

        foreach (var damaged in outputs.Damaged)
        {
            byte[] body = [.. System.Text.Encoding.UTF8.GetBytes(damaged.Description.ReplaceLineEndings(" ") + "\n"), .. damaged.Bytes];
            entries.Add(new QueueEntry(Damaged, 1, body, Joins: false));
        }

        return [.. entries];
    }
}
