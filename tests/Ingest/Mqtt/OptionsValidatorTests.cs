using TvFleet.Ingest.Decoding;
using TvFleet.Ingest.Mqtt;
using TvFleet.Testing;

namespace TvFleet.Ingest.Tests.Mqtt;

public sealed class OptionsValidatorTests
{
    [Theory]
    [InlineData(null, true)]
    [InlineData("mqtt://broker", true)]
    [InlineData("ssl://u:p%23@[::1]:8883/", true)]
    [InlineData("broker:1883", true)]
    [InlineData("ws://u:secret@broker", false)]
    [InlineData("mqtt://u:secret#1@broker", false)]
    [InlineData("mqtt://u:secret@broker:99999", false)]
    [InlineData("", false)]
    public void A_URL_is_checked_and_never_echoed(string? url, bool valid)
    {
        var faults = MqttOptionsValidator.Faults(new() { Url = url }).ToList();

        Assert.Equal(valid ? [] : ["url"], faults.Select(fault => fault.Key));
        Assert.DoesNotContain("secret", string.Concat(faults));
    }

    [Fact]
    public void Listening_beyond_loopback_takes_users_or_an_explicit_setting()
    {
        var open = new MqttOptions { Listen = "0.0.0.0:1883" };

        Assert.Equal(["users"], Keys(open));
        Assert.Empty(Keys(open with { AllowInsecure = true }));
        Assert.Empty(Keys(open with { Users = [new() { Name = "plc", Password = "x" }] }));
        Assert.Equal(["users[0].password"], Keys(open with { Users = [new() { Name = "plc" }] }));
    }

    [Fact]
    public void TLS_files_must_fit_together()
    {
        using var folder = new TempFolder();
        var (one, other) = (TestCertificate.Create(folder), TestCertificate.Create(folder, "other"));

        Assert.Empty(Keys(new() { Certificate = one.Certificate, Key = one.Key, Ca = one.Ca }));
        Assert.Equal(["ca", "certificate"], Keys(new() { Certificate = one.Certificate, Key = other.Key, Ca = one.Key }));
        Assert.Equal(["ca"], Keys(new() { Url = "mqtt://broker", Ca = one.Ca }));
    }

    [Fact]
    public void Every_mistake_in_the_routes_is_reported_at_once()
    {
        RouteOptions[] routes =
        [
            new() { Topic = "a/#", Zone = "Mars", DecimalMark = ";", Exclude = ["a#"], Rename = [new() { Match = "a/+", To = "{2}" }] },
            new() { Topic = "a/b", Format = PayloadFormat.Influx, Json = new() { Name = "x/y[", Value = "a..b", Time = "$.t['a.b'][0]" } },
            new() { Topic = "$share/g/b" },
            new() { Topic = "tvfleet/#" },
        ];

        Assert.Equal(
            "[0].zone [0].decimal_mark [0].exclude[0] [0].rename[0].to [1].json [1].json.name [1].json.value [2].topic [3].topic",
            string.Join(' ', Keys(new() { Routes = routes })).Replace("routes", ""));
    }

    [Fact]
    public void A_route_that_an_earlier_one_covers_is_valid_but_warned_of()
    {
        var options = new MqttOptions { Routes = [new() { Topic = "a/+" }, new() { Topic = "#" }, new() { Topic = "b/+" }] };

        Assert.Empty(Keys(options));
        Assert.StartsWith("Route \"b/+\" is never used", Assert.Single(MqttOptionsValidator.Warnings(options)));
    }

    [Fact]
    public void Limits_must_be_in_range()
    {
        Assert.Empty(LimitOptionsValidator.Faults(new()));
        Assert.Equal(
            ["json_depth", "sensors", "value"],
            LimitOptionsValidator.Faults(new() { JsonDepth = 10_000, Sensors = 0, Value = double.NaN }).Select(fault => fault.Key));
    }

    private static string[] Keys(MqttOptions options) => [.. MqttOptionsValidator.Faults(options).Select(fault => fault.Key)];
}
