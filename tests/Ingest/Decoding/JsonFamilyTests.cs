namespace TvFleet.Ingest.Tests.Decoding;

public sealed class JsonFamilyTests
{
    [Theory]
    [InlineData("""{"value":8.5,"timestamp_ms":1772445600000}""", "t=8.5@0")]
    [InlineData(
        """{"ts":1772445600250,"flow":3.5,"temp":"40.5","run":true,"mode":"auto"}""",
        "t/flow=3.5@0.25 t/temp=40.5@0.25 t/run=1@0.25")]
    [InlineData(
        """{"Time":"2026-03-02T10:00:00","AM2301":{"Id":"0316","Temperature":9.5},"TempUnit":"C"}""",
        "t/AM2301/Temperature=9.5[C]@0")]
    [InlineData("""{"humidity":61,"last_seen":"2026-03-02T11:00:00.000+01:00"}""", "t/humidity=61@0")]
    [InlineData(
        """{"timestamp":1772445601000,"values":[{"id":"A.B","v":7,"q":true,"t":1772445600100},{"id":"A.C","v":0,"q":false}]}""",
        "t/A.B=7@0.1 t/A.C=NaN@1 !bad_quality")]
    [InlineData("""{"ts":1772445600000,"values":{"ph":6.5}}""", "t/ph=6.5@0")]
    [InlineData("""{"Press 2":[{"ts":1772445600000,"values":{"rpm":90}}]}""", "t/Press 2/rpm=90@0")]
    [InlineData(
        """{"fields":{"idle":90},"name":"cpu","tags":{"host":"a","core":"1"},"timestamp":1772445600}""",
        "t/cpu/core=1/host=a/idle=90@0")]
    [InlineData("""{"id":0,"apower":12.5,"aenergy":{"total":3}}""", "t/apower=12.5 t/aenergy/total=3")]
    public void Makers_shapes_need_no_settings(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));

    [Theory]
    [InlineData("""{"VALUE":1,"TimeStamp":1772445600,"Quality":"GOOD","Unit":"bar"}""", "t=1[bar]@0")]
    [InlineData("""{"Val":1,"@timestamp":"2026-03-02T10:00:00Z"}""", "t=1@0")]
    [InlineData("""{"T":1772445600,"V":1,"Q":192}""", "t=1@0")]
    [InlineData("""{"a":1,"time":1772445605,"source_timestamp":1772445600}""", "t/a=1@0")]
    [InlineData("""{"a":{"value":1,"ts":1772445601},"b":{"value":2,"name":"Bee"},"ts":1772445600}""", "t/a=1@1 t/b=2@0")]
    [InlineData("""{"name":"a","value":1,"seq":9,"battery":80}""", "t/a=1 t/a/battery=80")]
    [InlineData("""{"data":{"value":{"x":1}}}""", "t/x=1")]
    [InlineData("""{"value":1,"ts":null}""", "t=1")]
    public void The_usual_keys_hold_in_any_case_and_order(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));

    [Theory]
    [InlineData("""{"t":21.5,"h":40}""", "t/t=21.5 t/h=40")]
    [InlineData("""{"v":230,"i":1.5,"q":3}""", "t/v=230 t/i=1.5 t/q=3")]
    [InlineData("""{"t":"TEMP_SENSOR_0001","a":1}""", "t/a=1")]
    [InlineData("""{"value":2.5,"n":10,"u":230}""", "t=2.5 t/n=10 t/u=230")]
    [InlineData("""{"t":21.5,"v":3.25}""", "t/t=21.5 t/v=3.25")]
    [InlineData("""{"time":35,"parts":2}""", "t/time=35 t/parts=2")]
    [InlineData("""{"status":3,"quality":80,"sensor":4,"data":5}""", "t/status=3 t/quality=80 t/sensor=4 t/data=5")]
    [InlineData("""{"status":"fault","temp":90}""", "t/temp=90")]
    public void Keys_with_two_meanings_are_told_apart(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));

    [Theory]
    [InlineData("""{"value":1,"quality":"Bad_NotConnected"}""", "t=NaN !bad_quality")]
    [InlineData("""{"value":1,"quality":0}""", "t=NaN !bad_quality")]
    [InlineData("""{"v":1,"q":24}""", "t=NaN !bad_quality")]
    [InlineData("""{"value":1,"status":2147483648}""", "t=NaN !bad_quality")]
    [InlineData("""{"value":1,"status":0}""", "t=1")]
    [InlineData("""{"value":1,"quality":"Uncertain"}""", "t=1")]
    [InlineData("""{"quality":"bad","a":1,"b":{"c":2},"mode":"x"}""", "t/a=NaN t/b/c=NaN !bad_quality !bad_quality")]
    [InlineData("""{"seq":5,"vals":[{"id":"102","qc":3,"ts":"2026-03-02T10:00:00Z","val":8.5}]}""", "t/seq=5 t/vals/102=8.5@0")]
    [InlineData(
        """[{"id":"a","qc":0,"qx":24,"val":1},{"id":"b","qc":1,"val":2},{"id":"c","qc":2,"val":3}]""", "t/a=NaN t/b=2 t/c=3 !bad_quality")]
    public void Bad_quality_is_no_sample(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));

    [Fact]
    public void A_mapped_qc_has_the_same_codes() =>
        Assert.Equal("t=1", Decoded.Of("""{"x":1,"qc":3}""", new() { Json = new() { Value = "x", Quality = "qc" } }));

    [Fact]
    public void A_bad_quality_is_told_with_its_code_and_the_cure()
    {
        var note = Decoded.Message("""{"value":1,"quality":3}""").Notes.Single().Detail;

        Assert.Contains("quality, 3,", note);
        Assert.Contains("json: {good: [...]}", note);
    }

    [Theory]
    [InlineData("""[{"ts":1772445602,"value":3},{"ts":1772445600,"value":1},{"ts":1772445601,"value":2}]""", "t=1@0 t=2@1 t=3@2")]
    [InlineData("""[{"ts":1772445601,"value":9},{"ts":1772445600,"value":5.3},{"ts":1772445600,"value":5}]""", "t=5.3@0 t=5@0 t=9@1")]
    [InlineData("{\"ts\":1772445600,\"a\":1}\n{\"ts\":1772445601,\"a\":2}\n", "t/a=1@0 t/a=2@1")]
    [InlineData("""[{"id":1,"ts":1772445600,"a":1},{"id":2,"ts":1772445601,"a":2}]""", "t/a=1@0 t/a=2@1")]
    [InlineData("""[{"device":"p","tag":"a","value":1},{"device":"q","tag":"a","value":2}]""", "t/p/a=1 t/q/a=2")]
    [InlineData("""{"tag":"a","data":[[1772445600,1],["2026-03-02T10:00:01Z",2]]}""", "t/a=1@0 t/a=2@1")]
    [InlineData("""{"ts":[1772445600,1772445601],"values":[1,2],"b":[3,4]}""", "t=1@0 t=2@1 t/b=3@0 t/b=4@1")]
    [InlineData(
        """{"volts":[230,231],"phases":[{"amps":1},{"amps":2}]}""",
        "t/volts/0=230 t/volts/1=231 t/phases/0/amps=1 t/phases/1/amps=2")]
    public void Lists_are_batches_or_channels(string payload, string expected) => Assert.Equal(expected, Decoded.Of(payload));
}
