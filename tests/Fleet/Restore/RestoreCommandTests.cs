using System.Globalization;
using System.Xml.Linq;
using TvFleet.Testing;

namespace TvFleet.Fleet.Tests.Restore;

public sealed class RestoreCommandTests : IDisposable
{
    private const string Step = "time,a\n0,0\n1,0\n2,4\n3,4\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_given_lambda_solves_the_objective_and_the_path_tells_where_samples_merge()
    {
        var run = (await CommandRun.OfAsync(Step, "restore", "-", "--lambda", "0.5", "--path", _folder.PathOf("path.csv"))).Succeeded();

        // Each level of two samples moves by λ/4, so the step of 4 closes at λ = 8.
        Assert.Equal("time,sensor,raw,restored,lambda\n0,a,0,0.125,0.5\n1,a,0,0.125,0.5\n2,a,4,3.875,0.5\n3,a,4,3.875,0.5\n", run.Output);
        Assert.Equal("time,sensor,merge_lambda,delta_g\n1,a,0,0\n2,a,8,-1\n3,a,0,0\n", File.ReadAllText(_folder.PathOf("path.csv")));
        Assert.Matches(@"samples +λ +noise +segments +sensor\s+4 +0\.5 +\S+ +2 +a", run.Error);
    }

    [Theory]
    [InlineData("--lambda", "auto")]
    [InlineData("--stream", "--sigma", "0.3")]
    public async Task Each_sensor_loses_its_noise_and_gets_a_panel(params string[] flags)
    {
        var random = new Random(3);
        double Truth(int second, int sensor) => (10 * sensor) + (second < 300 ? 0 : 5);
        var rows = Enumerable.Range(0, 600).Select(second => $"{1772445600 + second}," + string.Join(',', Enumerable.Range(0, 5)
            .Select(sensor => (Truth(second, sensor) + random.NextDouble() - 0.5).ToString(CultureInfo.InvariantCulture))));
        var file = _folder.Write("plant.csv", "time,s0,s1,s2,s3,s4\n" + string.Join('\n', rows));

        var run = (await CommandRun.OfAsync("", ["restore", file, "--plot", _folder.PathOf("plot.svg"), .. flags])).Succeeded();

        var live = flags[0] == "--stream" ? ",live" : "";
        Assert.StartsWith($"time,sensor,raw,restored,lambda{live}\n2026-03-02T10:00:00Z,s0,", run.Output);
        Assert.Equal(Enumerable.Range(0, 3000).Select(row => $"s{row / 600}"), run.Rows.Select(row => row[1]));
        double Error(int column) => run.Rows
            .Select((row, index) => double.Parse(row[column], CultureInfo.InvariantCulture) - Truth(index % 600, index / 600))
            .Sum(miss => miss * miss);
        Assert.InRange(Error(3), 0, Error(2) / 4);
        var classes = XDocument.Load(_folder.PathOf("plot.svg")).Descendants().Attributes("class");
        Assert.Equal(5, classes.Count(name => name.Value == "used"));
    }

    [Theory]
    [InlineData("time,a\n03/02/2026,1\n", "line 2: .*--date-order")]
    [InlineData(Step, "--lambda must be", "--lambda", "-1")]
    [InlineData(Step, "--sigma must be", "--sigma", "NaN")]
    [InlineData(Step, "--lag has no effect", "--lag", "3")]
    [InlineData(Step, "--zone 'Mars'", "--zone", "Mars")]
    [InlineData(Step, "folder does not exist", "--path", "no/such/folder.csv")]
    public async Task Wrong_input_gives_exit_2_and_leaves_the_output_as_it_was(string text, string message, params string[] flags)
    {
        var (input, output) = (_folder.Write("in.csv", text), _folder.Write("out.csv", "old"));

        var run = await CommandRun.OfAsync("", ["restore", input, "-o", output, "--plot", _folder.PathOf("plot.svg"), .. flags]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Matches(message, run.Error);
        Assert.Equal("old", File.ReadAllText(output));
        Assert.Equal([input, output], Directory.GetFiles(_folder.Path).Order());
    }

    [Fact]
    public async Task The_recording_is_never_overwritten_even_through_a_link()
    {
        var input = _folder.Write("in.csv", Step);

        var run = await CommandRun.OfAsync("", "restore", input, "-o", File.CreateSymbolicLink(_folder.PathOf("link.csv"), input).FullName);

        Assert.Equal((2, Step), (run.ExitCode, File.ReadAllText(input)));
    }
}
