using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;

namespace TvFleet.Fleet.Tests.Cluster;

public sealed class IntakeWireTests
{
    [Fact]
    public void Batches_and_receipts_arrive_as_they_were_sent()
    {
        Reading[] readings = [new(-1, double.NaN, ReadingMarks.Historical), new(long.MaxValue, 0.1, ReadingMarks.Resent)];
        SensorBatch[] batches =
        [
            new("Öl/Druck", new(1, "bridge", readings, "°C", ReportsOnChange: true, Run: 7)),
            new("b", new(long.MaxValue, "bridge", [], Run: 7)),
            new("c", new(3, "bridge", readings[1..], Run: 8)),
            new("d", new(4, "other", readings[..1], "", Run: 8)),
        ];
        Receipt?[] receipts = [new(BatchOutcome.Stored, 1, 200, 30_000, 4, 5), null, new(BatchOutcome.Quarantined)];

        static IEnumerable<object> Parts(SensorBatch one) =>
            [one.Sensor, one.Batch with { Readings = Array.Empty<Reading>() }, .. one.Batch.Readings.Cast<object>()];
        Assert.Equal(batches.SelectMany(Parts), IntakeWire.UnpackBatches(IntakeWire.Pack(batches)).SelectMany(Parts));
        Assert.Equal(receipts, IntakeWire.UnpackReceipts(IntakeWire.Pack(receipts), receipts.Length));
    }
}
