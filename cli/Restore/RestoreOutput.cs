using TvFleet.Cli.Output;

namespace TvFleet.Cli.Restore;

/// <summary>The two tables that <c>restore</c> writes, one sensor after another.</summary>
internal sealed class RestoreOutput
{
    private readonly CsvWriter _samples;
    private readonly CsvWriter? _path;

    public RestoreOutput(Stream samples, Stream? path, bool hasDates, bool isStream)
    {
        _samples = new CsvWriter(samples, hasDates);
        _samples.Header(["time", "sensor", "raw", "restored", "lambda", .. isStream ? ["live"] : Array.Empty<string>()]);
        _path = path is null ? null : new CsvWriter(path, hasDates);
        _path?.Header("time", "sensor", "merge_lambda", "delta_g");
    }

    public void Write(RestoredSensor sensor, CancellationToken cancellation)
    {
        var name = sensor.Source.Name;
        for (var i = 0; i < sensor.Times.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            _samples.Time(sensor.Times[i]).Text(name).Number(sensor.Raw[i]).Number(sensor.Restored[i]);
            _samples.Number(sensor.Lambdas?[i] ?? sensor.Estimate.Used);
            (sensor.Live is { } live ? _samples.Number(live[i]) : _samples).EndRow();
            if (i > 0 && sensor.Path is { } path)
            {
                _path!.Time(sensor.Times[i]).Text(name).Number(path.MergeLambdas[i - 1]).Number(path.ExtremaChanges[i - 1]).EndRow();
            }
        }
    }

    public void Flush()
    {
        _samples.Flush();
        _path?.Flush();
    }
}
