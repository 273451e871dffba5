using System.Collections.Concurrent;

namespace TvFleet.Browser.Tests;

/// <summary>A page that fails its test if a script throws, breaks the content policy or asks another server for anything.</summary>
public sealed class Tab : IAsyncDisposable
{
    private const string SignalOption = "echarts.getInstanceByDom(document.querySelector('.signal .chart')).getOption()";

    private readonly ConcurrentQueue<string> _faults = new();

    public Tab(IPage page, Uri site)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) => Note(message.Text.Contains("Content Security Policy"), message.Text);
        page.Request += (_, request) => Note(!site.IsBaseOf(new(request.Url)), $"asked for {request.Url}");
    }

    public IPage Page { get; }

    public ILocator Rows => Page.Locator(".rows .row");

    public static string SensorPath(string id) => $"/#/sensor?id={Uri.EscapeDataString(id)}";

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Text(string text) => Page.GetByText(text).Filter(new() { Visible = true }).First;

    public Task<bool> OverflowsAsync() => Page.EvaluateAsync<bool>("document.documentElement.scrollWidth > innerWidth");

    /// <summary>Waits for a condition on the signal chart: <c>line(id)</c> is a series, and <c>span</c> the seconds in view.</summary>
    public Task ChartAsync(string condition) => Testing.Wait.UntilAsync(
        () => Page.EvaluateAsync<bool>($$"""
            () => {
              const option = document.querySelector('.signal canvas') && {{SignalOption}};
              if (!option?.series) return false;
              const line = id => option.series.find(series => series.id === id);
              const span = (option.dataZoom[0].endValue - option.dataZoom[0].startValue) / 1000;
              return {{condition}};
            }
            """),
        condition);

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.Empty(_faults);
    }

    private void Note(bool wrong, string fault)
    {
        if (wrong)
        {
            _faults.Enqueue(fault);
        }
    }
}
