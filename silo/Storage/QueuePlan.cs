using TvFleet.Grains.Alerts;
using TvFleet.Grains.Outputs;

namespace TvFleet.Silo.Storage;

/// <summary>Which queues this silo fills. Their names are stored.</summary>
/// <param name="Receivers">The names of the receivers of notifications.</param>
internal sealed record QueuePlan(bool ToInflux, bool PublishesRestored, string[] Receivers)
{
    public const string Influx = "influx";
    public const string Restored = "mqtt-restored";

    /// <summary>Nothing is delivered from it. Each item is a line that describes a damaged record, and then its bytes.</summary>
    public const string Damaged = "damaged";

    public Parcel[] Parcels(in OutputBatch outputs)
    {
        var parcels = new List<Parcel>(2);
        if (ToInflux && outputs.PointCount > 0)
        {
            parcels.Add(new Parcel(Influx, outputs.PointCount, outputs.Points, Joins: true));
        }

        if (PublishesRestored && outputs.RestoredCount > 0)
        {
            parcels.Add(new Parcel(Restored, outputs.RestoredCount, outputs.Points, Joins: true));
        }

        foreach (var record in outputs.Notifications.Select(AlertRecord.Of))
        {
            parcels.AddRange(Receivers.Select(receiver => new Parcel(receiver, 1, record, Joins: false)));
        }

        foreach (var damaged in outputs.Damaged)
        {
            byte[] body = [.. System.Text.Encoding.UTF8.GetBytes(damaged.Description.ReplaceLineEndings(" ") + "\n"), .. damaged.Bytes];
            parcels.Add(new Parcel(Damaged, 1, body, Joins: false));
        }

        return [.. parcels];
    }
}
