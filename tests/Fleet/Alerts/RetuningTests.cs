using TvFleet.Core;
using TvFleet.Fleet.Tests.Sensors;
using TvFleet.Fleet.Tests.Storage;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Storage.Sqlite;
using TvFleet.Testing;

namespace TvFleet.Fleet.Tests.Alerts;

/// <summary>
/// A release that detects differently opens a store whose log holds decided alerts. To play that, the stored plan is swapped for one
/// with another σ, which moves every threshold of the detector just as a changed constant would.
/// </summary>
public sealed class RetuningTests
{
    private const int Sensors = 40;

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.9)]
    public async Task Every_alert_is_kept_or_changed_with_notice(double retunedSigma)
    {
        using var folder = new TempFolder();
        await using var open = await OpenStore.OnAsync(new SqliteStore(folder.Path));
        var (random, alerts) = (new Random(1), open.NewAlertProcessor(TimeProvider.System));
        LogEntry Batch(int from, int count, double level)
        {
            var readings =
                Enumerable.Range(from, count).Select(i => new Reading(i * SensorBench.Second, level + random.NextDouble() - 0.5));
            return new LogEntry.Taken(new Moment(SensorBench.T0, 0), new SampleBatch(from + 1, "bridge", [.. readings]));
        }

        var ids = Enumerable.Range(0, Sensors).Select(number => $"s{number}").ToArray();
        foreach (var id in ids)
        {
            var (storage, state) = (open.StorageOf(id), new SensorState(id, Plan(0.3)));
            await storage.SnapshotAsync(new SensorState(id, Plan(retunedSigma)), Grains.Outputs.OutputBatch.Empty);
            var entry = Batch(0, 100, level: 10);
            await storage.CommitAsync(state, entry, state.Apply(entry));
        }

        var acknowledged = await alerts.ChangeAsync(all => all.Acknowledge(new(null), "night shift", null));
        Assert.InRange(acknowledged.Count(alert => alert.Active), 5, Sensors - 5);

        var (active, disagreed) = (new List<Alert>(), 0);
        foreach (var id in ids)
        {
            var storage = open.StorageOf(id);
            var state = (await storage.LoadAsync(Plan(retunedSigma), whole: true))!;
            disagreed += storage.HasLog ? 0 : 1;
            Assert.Equal(acknowledged.FirstOrDefault(alert => alert.Sensor == id && alert.Active)?.Id, state.Alerts.ActiveOf("high")?.Id);
            var entry = Batch(100, 30, level: 9 + random.Next(3));
            Assert.Equal(CommitOutcome.Stored, await storage.CommitAsync(state, entry, state.Apply(entry)));
            active.AddRange(state.Alerts.All.Where(alert => alert.Active));
        }

        await alerts.CatchUpAsync();
        var notifications = await open.NotificationsAsync();
        var lastWord = notifications.GroupBy(alert => alert.Id).Select(changes => changes.Last());
        Assert.True(disagreed > 0, "The retuning changed nothing, so this test shows nothing.");
        Assert.Equal(active.Select(alert => alert.Id).Order(), lastWord.Where(alert => alert.Active).Select(alert => alert.Id).Order());
        Assert.All(acknowledged, alert => Assert.Equal("night shift", alerts.Table!.Find(alert.Id)!.Alert.AcknowledgedBy));
    }

    private static SensorPlan Plan(double sigma) => SensorBench.Plan(
        new SensorSettings { Stream = new StreamOptions { Sigma = sigma } },
        new AlertRule { Name = "high", Kind = RuleKind.Above, Limit = 10 });
}
