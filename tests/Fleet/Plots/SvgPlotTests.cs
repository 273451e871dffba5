using System.Xml.Linq;
using TvFleet.Cli.Plots;
using TvFleet.Core;

namespace TvFleet.Fleet.Tests.Plots;

public class SvgPlotTests
{
    private const long Second = TimeSpan.TicksPerSecond;

    [Fact]
    public void A_long_signal_keeps_its_lone_spikes_and_its_outage()
    {
        long[] times = [.. Enumerable.Range(0, 500_000).Select(i => (i + (i < 200_000 ? 0 : 50_000)) * Second)];
        var values = new double[times.Length];
        (values[123_457], values[400_001]) = (9, -7);

        var points = Trace.Of(times, values).Points;

        Assert.InRange(points.Count, 1000, 4004);
        Assert.Equal([new(times[123_457], 9, false), new(times[400_001], -7, false)], points.Where(point => point.Value != 0));
        Assert.Equal([times[0], times[200_000]], points.Where(point => point.AfterGap).Select(point => point.Time));
    }

    [Fact]
    public void Names_limits_and_alerts_are_drawn_as_text()
    {
        const string Hostile = "</text><script>alert(1)</script>";
        var panel = SignalPanel.Create(Hostile + "\u0001\uD800", "°C", [0, 10 * Second], [1, 2], [1, 2]) with
        {
            Limits = [new PlotLimit("above 5", 5)],
            Alerts = [new AlertSpan("hot", Second, null)],
        };

        var elements = Draw(panel, hasDates: false).Descendants().ToList();

        Assert.DoesNotContain(elements, element => element.Name.LocalName == "script");
        Assert.Superset(
            new HashSet<string> { $"{Hostile}\uFFFD\uFFFD [°C]", "above 5", "hot: raised 1, not cleared" },
            elements.Select(element => element.Value).ToHashSet());
    }

    [Theory]
    [InlineData(1, 1, 0, 0)]
    [InlineData(3, 1, 1e9, 1e-6)]
    [InlineData(50, Second / 1000, 0, 1e-12)]
    [InlineData(50, TimeSpan.TicksPerDay, -1e100, 1e99)]
    [InlineData(50, 400 * TimeSpan.TicksPerDay, 5, 0)]
    public void Any_scale_gives_finite_shapes_and_a_few_distinct_ticks(int count, long gap, double level, double swing)
    {
        long[] times = [.. Enumerable.Range(0, count).Select(i => i * gap)];
        double[] values = [.. Enumerable.Range(0, count).Select(i => level + (swing * (i % 3)))];
        var chart = new ExtremaChart(MergePath.Compute(times, values).ExtremaSteps(), default);

        var picture = Draw(SignalPanel.Create("a", null, times, values, values) with { Extrema = chart }, hasDates: true);

        Assert.DoesNotMatch("NaN|Infinity|∞", picture.ToString());
        var labels = ValueAxis.Around(values).Ticks(most: 6).Select(tick => tick.Label).ToList();
        Assert.InRange(labels.Count, 2, 7);
        Assert.Distinct(labels);
        Assert.InRange(new TimeAxis(times[0], times[^1], HasDates: true).Ticks().Count(), 1, 12);
    }

    private static XDocument Draw(SignalPanel panel, bool hasDates)
    {
        using var bytes = new MemoryStream();
        SvgPlot.Write(bytes, [panel], hasDates);
        bytes.Position = 0;
        return XDocument.Load(bytes);
    }
}
