using TvFleet.Ingest.Decoding;

namespace TvFleet.Ingest.Tests.Decoding;

public sealed class RouteTests
{
    [Theory]
    [InlineData("a/x", "first=1")]
    [InlineData("b/x", "b/x=1")]
    [InlineData("b/y", "refused no_route")]
    [InlineData("$SYS/x", "refused no_route")]
    [InlineData("tvfleet/x", "")]
    public void The_first_matching_route_reads_a_message(string topic, string expected)
    {
        RouteOptions[] routes = [new() { Topic = "a/#", Rename = [new() { Match = "#", To = "first" }] }, new() { Topic = "+/x" }];

        Assert.Equal(expected, new MessageDecoder(routes, new()).Decode(topic, "1"u8.ToArray(), Decoded.Arrival).Line());
    }

    [Fact]
    public void Sensors_are_excluded_and_then_renamed()
    {
        var route = new RouteOptions
        {
            Exclude = ["tele/+/rssi", "tele/+/debug/#"],
            Rename = [new() { Match = "tele/+/a/#", To = "site/{1}/{2}" }, new() { Match = "tele/+/b", To = "{1}-b" }],
        };

        var message = Decoded.Message("""{"rssi":null,"debug":{"x":1},"a":{"p":{"q":2},"value":5},"b":3,"c":4}""", route, topic: "tele/k");

        Assert.Equal("site/k/p/q=2 site/k=5 k-b=3 tele/k/c=4 !excluded !excluded", message.Line());
        Assert.Empty(message.Notes);
    }

    [Fact]
    public void A_mapping_says_where_each_part_is()
    {
        var mapping = new JsonMapping
        {
            Records = "out.list",
            Name = "$.site/who['a/b']",
            Value = "x[1]",
            Time = "$.head.at",
            Quality = "flag",
            Good = ["A", "7"],
            Unit = "in",
        };
        const string Payload = """
            {"site":"s","head":{"at":1772445600},"out":{"list":[
              {"who":{"a/b":"p"},"x":[0,"1.5"],"flag":"a","in":"bar"}, {"who":{"a/b":2},"x":[0,2],"flag":7},
              {"who":{"a/b":"q"},"x":[0,3],"flag":"good"}, {"x":[0,4]}, {"who":{"a/b":"r"},"x":[]}]}}
            """;

        Assert.Equal(
            "t/s/p=1.5[bar]@0 t/s/2=2@0 t/s/q=NaN@0 !bad_value !bad_quality !bad_id", Decoded.Of(Payload, new() { Json = mapping }));
    }

    [Theory]
    [InlineData("rows", null, "[1]", "[0]", """{"rows":[[1772445600,1],[1772445601,2]]}""", "t=1@0 t=2@1")]
    [InlineData(null, "[2]", "[1]", "[0]", """[1772445600,1,"a"]""", "t/a=1@0")]
    [InlineData("io.*", null, "raw", null, """{"ts":1772445600,"io":{"a":{"raw":1,"x":9},"b":{"raw":2}}}""", "t/a=1@0 t/b=2@0")]
    [InlineData(
        "io", null, "x", null, """{"io":[{"tag":"a","x":1,"ts":1772445600},{"tag":"b","x":2,"q":0}]}""", "t/a=1@0 t/b=NaN !bad_quality")]
    [InlineData(null, "unit_no", null, "at", """{"unit_no":7,"at":1772445600,"ts":5,"a":1,"b":7}""", "t/7/a=1@0 t/7/b=7@0")]
    [InlineData(null, null, "a", "at", """{"a":1}""", "!bad_time")]
    [InlineData("io", null, null, null, """{"a":1}""", "refused no_numbers")]
    public void What_a_mapping_leaves_open_is_found_as_usual(
        string? records, string? name, string? value, string? time, string payload, string expected) =>
        Assert.Equal(expected, Decoded.Of(payload, new() { Json = new() { Records = records, Name = name, Value = value, Time = time } }));

    [Fact]
    public void A_list_of_good_qualities_works_without_paths() =>
        Assert.Equal(
            "t/a=1 t/b=NaN !bad_quality",
            Decoded.Of("""{"a":{"val":1,"q":0},"b":{"val":1,"q":192}}""", new() { Json = new() { Good = ["0"] } }));

    [Fact]
    public void Awkward_ids_are_passed_on_unchanged()
    {
        var message = Decoded.Message("""{"Kiln 2,zone=A":1,"Öl/Druck":2,"dir\\":3,"a\nb":4,"a\\nb":5}""");

        Assert.Equal(["t/Kiln 2,zone=A", "t/Öl/Druck", @"t/dir\", "t/a\nb", @"t/a\nb"], message.Sensors.Select(sensor => sensor.Id));
    }
}
