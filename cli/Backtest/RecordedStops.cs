using TvFleet.Common;
using TvFleet.Grains.Running;
using TvFleet.Grains.Sensors;
using TvFleet.Recordings;

namespace TvFleet.Cli.Backtest;

/// <summary>Finds when the machines of a recording stood, for the rules with <c>while</c>.</summary>
internal sealed class RecordedStops(List<(string Id, RecordedSensor Sensor)> sensors, Policy policy, TextWriter error)
{
    private readonly Dictionary<RunCondition, Stop[]> _found = [];

    public RuleStops[] Of(string id) =>
    [
        .. from one in policy.PlanFor(id).RunConditionsOf(id)
           select new RuleStops(one.Rule, _found.GetValueOrDefault(one.Condition) ?? (_found[one.Condition] = Find(one.Condition))),
    ];

    private Stop[] Find(RunCondition condition)
    {
        if (sensors.Find(one => one.Id == condition.Sensor).Sensor?.Load() is var (times, values))
        {
            return StopFinder.InRecording(condition, policy.PlanFor(condition.Sensor), times, values);
        }

        error.WriteLine(OneLine.Of($"The recording has no sensor '{condition.Sensor}', so a rule that names it in 'while' always counts."));
        return [];
    }
}
