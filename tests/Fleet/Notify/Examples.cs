using TvFleet.Grains.Contracts;

namespace TvFleet.Fleet.Tests.Notify;

internal static class Examples
{
    private static readonly DateTime Morning = new(2026, 3, 9, 10, 45, 35, DateTimeKind.Utc);

    public static Alert Raised { get; } = new()
    {
        Id = "5f1c9a0e7b2d4c68",
        Sensor = "plant/line1/oven/temp",
        Rule = "oven-hot",
        Severity = "critical",
        State = AlertState.Raised,
        Time = Morning,
        RaisedAt = Morning,
        Value = 243.1,
        Text = "243.1 °C is above 240 °C",
    };
}
