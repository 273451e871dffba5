using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using TvFleet.Core;
using TvFleet.Grains.Running;

namespace TvFleet.Grains.Sensors;

/// <summary>
/// The settings and rules of one sensor. It is stored with the sensor, so that its log replays under the plan of its time.
/// </summary>
public sealed class SensorPlan(SensorSettings settings, FleetRule[] rules)
{
    private const int MostShared = 1024;

    private static readonly JsonSerializerOptions Format = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new LambdaChoiceConverter(), new JsonStringEnumConverter() },
    };

    // Thousands of sensors share a handful of plans.
    private static readonly ConcurrentDictionary<string, SensorPlan> Stored = new();

    public SensorSettings Settings => settings;

    public FleetRule[] Rules => rules;

    /// <summary>Equal for equal plans.</summary>
    internal string Json => field ??= JsonSerializer.Serialize(this, Format);

    [JsonIgnore]
    public AlertRule[] AlertRules => field ??= [.. rules.Select(rule => rule.Rule)];

    internal string[] RulesWithWhile => field ??= [.. rules.Where(rule => rule.While is not null).Select(rule => rule.Rule.Name)];

    /// <summary>The first rule that learns a normal.</summary>
    [JsonIgnore]
    public FleetRule? UnusualRule { get; } = Array.Find(rules, rule => rule.Rule.Kind == RuleKind.Unusual);

    /// <summary>How long that rule learns; null for the default.</summary>
    [JsonIgnore]
    public TimeSpan? Learn => UnusualRule?.Rule.Period;

    /// <summary>Each rule that has a <c>while</c>, with the condition as it reads for the given sensor.</summary>
    public (string Rule, RunCondition Condition)[] RunConditionsOf(string id) =>
    [
        .. from rule in rules
           let condition = rule.While?.For(rule.Match, id)
           where condition is not null
           select (rule.Rule.Name, condition),
    ];

    internal static SensorPlan FromJson(string json)
    {
        if (Stored.TryGetValue(json, out var plan))
        {
            return plan;
        }

        // Each row of a tag list has a plan of its own, and each edit makes new ones.
        if (Stored.Count >= MostShared)
        {
            Stored.Clear();
        }

        plan = JsonSerializer.Deserialize<SensorPlan>(json, Format) ?? throw new InvalidDataException("A stored plan is empty.");
        return Stored.GetOrAdd(json, plan);
    }

    internal bool Has(RuleKind kind) => rules.Any(rule => rule.Rule.Kind == kind);

    internal string SeverityOf(string name) => rules.First(rule => rule.Rule.Name == name).Severity;

    private sealed class LambdaChoiceConverter : JsonConverter<LambdaChoice>
    {
        public override LambdaChoice Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            LambdaChoice.Parse(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, LambdaChoice value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
