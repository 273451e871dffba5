using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Sensors;

// What the page and the API ask of the sensor.
internal sealed partial class SensorGrain
{
    public async Task<SensorDetail?> InspectAsync()
    {
        var chunks = await FindToViewAsync() is null ? [] : await _storage.LoadHistoryAsync();
        return await ViewAsync(state => state.Detail(chunks)) ?? _listing.QuarantinedDetail();
    }

    public Task<SensorPreview?> PreviewAsync(double lambda) => ViewAsync(state => state.Preview(lambda));

    public async Task<SensorSummary?> SummarizeAsync() => await ViewAsync(SensorViewer.Summary) ?? _listing.QuarantinedDetail()?.Summary;

    /// <summary>While the store is away, a sensor that is behind is shown as it is.</summary>
    private ValueTask<SensorState?> FindToViewAsync() => FindAsync(whole: _store.TakesSamples);

    private async Task<T?> ViewAsync<T>(Func<SensorState, T> look)
    {
        var state = await FindToViewAsync();
        var view = state is null ? default : look(state);
        state?.Monitor.Restorer.PackWindow();
        return view;
    }
}
