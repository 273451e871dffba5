namespace TvFleet.Ingest.Tests.Decoding;

public sealed class MixedListTests
{
    [Theory]
    [InlineData("""[{"address":40001,"value":1},{"address":40002,"value":500}]""", "t/40001=1 t/40002=500")]
    [InlineData("""[{"address":40001,"value":1}]""", "t/40001=1")]
    [InlineData("""{"address":40001,"value":1}""", "t/40001=1")]
    [InlineData("""[{"register":"A","value":1,"ts":1772445600},{"register":"B","value":500,"ts":1772445600}]""", "t/A=1@0 t/B=500@0")]
    [InlineData("""[{"slave":1,"temp":1,"ts":1772445600},{"slave":2,"temp":50,"ts":1772445600}]""", "t/1/temp=1@0 t/2/temp=50@0")]
    [InlineData("""{"slave":1,"temp":1}""", "t/1/temp=1")]
    [InlineData("""[{"slave":1,"reg":7,"value":1},{"slave":2,"reg":7,"value":2}]""", "t/1/7=1 t/2/7=2")]
    [InlineData("""[{"name":"a","address":7,"value":1}]""", "t/a=1")]
    public void A_bus_address_names_a_sensor_however_many_there_are(string payload, string expected) =>
        Assert.Equal(expected, Decoded.Of(payload));

    [Theory]
    [InlineData("""[{"what":"A","value":1},{"what":"B","value":500}]""", "what")]
    [InlineData("""[{"type":"temp","value":1},{"type":"rh","value":50}]""", "type")]
    [InlineData("""[{"probe":"A","value":1,"ts":1772445600},{"probe":"B","value":500,"ts":1772445601}]""", "probe")]
    [InlineData("""[{"id":1,"a":1,"ts":1772445600},{"id":2,"a":50,"ts":1772445600}]""", "id")]
    [InlineData("""[{"tank_id":1,"a":1},{"tank_id":2,"a":50}]""", "tank_id")]
    [InlineData("""[{"src":"1A","value":1},{"src":"1B","value":50}]""", "src")]
    [InlineData("""[{"address":1,"a":1,"ts":1772445600},{"address":2,"a":50,"ts":1772445601}]""", "address")]
    public void Records_that_another_member_sets_apart_are_left_out_until_it_is_mapped(string payload, string key)
    {
        var message = Decoded.Message(payload);

        Assert.Empty(message.Sensors);
        Assert.StartsWith("!ambiguous_sensor !ambiguous_sensor", message.Line());
        Assert.Contains($"json: {{name: {key}}}", message.Notes.Single().Detail);
        Assert.Equal(2, Decoded.Message(payload, new() { Json = new() { Name = key } }).Sensors.Count);
    }

    [Fact]
    public void Mapped_records_are_checked_too_unless_their_value_is_mapped()
    {
        const string Payload = """{"rows":[{"what":"A","value":1},{"what":"B","value":2}]}""";

        Assert.Equal("!ambiguous_sensor !ambiguous_sensor", Decoded.Of(Payload, new() { Json = new() { Records = "rows" } }));
        Assert.Equal("t=1 t=2", Decoded.Of(Payload, new() { Json = new() { Records = "rows", Value = "value" } }));
    }

    [Theory]
    [InlineData("""[{"value":1,"seq":1},{"value":2,"seq":2}]""", "t=1 t=2")]
    [InlineData("""[{"value":1,"battery":80},{"value":2,"battery":79}]""", "t=1 t=2 t/battery=80 t/battery=79")]
    [InlineData("""[{"a":1,"mode":"auto","site":"n"},{"a":2,"mode":"hand","site":"n"}]""", "t/a=1 t/a=2")]
    [InlineData("""[{"a":1,"run":"ON"},{"a":2,"run":"OFF"}]""", "t/a=1 t/a=2 t/run=1 t/run=0")]
    [InlineData("""[{"ts":1772445600,"a":1,"recipe":"x"},{"ts":1772445601,"a":2,"recipe":"y"}]""", "t/a=1@0 t/a=2@1")]
    [InlineData("""[{"ts":1772445600,"register":10},{"ts":1772445601,"register":11}]""", "t/register=10@0 t/register=11@1")]
    [InlineData(
        """[{"id":1,"ts":1772445600,"a":1},{"id":2,"ts":1772445600,"a":2},{"id":3,"ts":1772445601,"a":3}]""", "t/a=1@0 t/a=2@0 t/a=3@1")]
    public void The_samples_of_one_sensor_stay_a_batch(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));

    [Theory]
    [InlineData("""{"ts":1772445600,"temp":1,"data":{"temp":2,"rh":3}}""", "t/temp=1@0 t/data/temp=2@0 t/rh=3@0")]
    [InlineData("""{"data":{"temp":2},"temp":1}""", "t/data/temp=2 t/temp=1")]
    [InlineData("""{"data":{"temp":1},"values":{"temp":2}}""", "t/temp=1 t/values/temp=2")]
    [InlineData("""{"value":1,"data":{"value":2}}""", "t=1 t/data=2")]
    public void A_wrapper_stays_in_an_id_that_would_be_shared(string payload, string expected) =>
        Assert.Equal(expected, Decoded.Of(payload));
}
