using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;
using TvFleet.Grains.Sensors;
using TvFleet.Grains.Unusual;

namespace TvFleet.Silo.Unusual;

/// <summary>Lets each new <c>unusual</c> rule learn from its sensor's history, one at a time to spare InfluxDB.</summary>
internal sealed partial class HistoryLearning(
    ActiveSensors active, ISensorHistory history, IGrainFactory grains, TimeProvider clock, ILogger<HistoryLearning> log)
    : PeriodicService(clock)
{
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RestAfterFailure = TimeSpan.FromMinutes(1);

    private bool _isFailing;

    protected override async Task<TimeSpan> StepAsync(CancellationToken stop)
    {
        foreach (var sensor in active.WithoutHistory)
        {
            if (sensor.WithoutHistory is not { } plan)
            {
                continue;
            }

            try
            {
                await LearnAsync(sensor.Id, plan, stop);
                _isFailing = false;
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                if (!_isFailing)
                {
                    LogFailed(sensor.Id, error.Message);
                }

                _isFailing = Outage.Explains(error);
                if (_isFailing)
                {
                    return RestAfterFailure;
                }
            }

            sensor.HistoryTriedFor = plan.UnusualRule;
        }

        return Rest;
    }

    private async Task LearnAsync(string id, SensorPlan plan, CancellationToken stop)
    {
        var sensor = grains.GetGrain<IManagedSensorGrain>(id);
        if (await sensor.ShareAsync(Asset.Of(id, plan)?.Key ?? "", after: long.MaxValue) is not { } now || now.Newest == long.MinValue)
        {
            return;
        }

        var from = now.Newest - PastSamples.SpanToLearn(plan.Learn, now.UsualGap).Ticks;
        var past = await PastSamples.ReadAsync(history, active.Policy, id, from, now.Newest + 1, stop);
        if (past.Times is [var first, ..] && !(first >= now.Since))
        {
            await sensor.ChangeNormalAsync(past.Learn(plan, stop));
        }
    }

    [LoggerMessage(LogLevel.Warning, "Sensor '{Sensor}' could not learn its normal from history. That is tried again. {Cause}")]
    private partial void LogFailed(string sensor, string cause);
}
