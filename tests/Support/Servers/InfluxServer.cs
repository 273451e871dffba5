using System.Net.Http.Json;
using System.Text.Json;

namespace TvFleet.Testing.Servers;

/// <summary>InfluxDB 1.x. Extra configuration lands in its <c>[http]</c> section.</summary>
public sealed class InfluxServer : TestServer
{
    private static readonly ServerKind Kind =
        new(["influxd"], "influxdb:1.8.10", "influxdb.conf", ["run", "-config", "{folder}/influxdb.conf"]);

    private InfluxServer()
        : base(Kind)
    {
    }

    public Uri Url => new($"http://127.0.0.1:{Port}");

    public static Task<InfluxServer> StartNewAsync(string extraConfiguration = "") => StartedAsync(new InfluxServer(), extraConfiguration);

    /// <summary>The rows of all series of some InfluxQL; none while the database is missing. <c>$name</c> is a bound parameter.</summary>
    public async Task<List<InfluxRow>> QueryAsync(string database, string query, params (string Name, object Value)[] parameters)
    {
        using var form = new FormUrlEncodedContent(new Dictionary<string, string>
        {
            ["db"] = database,
            ["q"] = query,
            ["epoch"] = "ns",
            ["params"] = JsonSerializer.Serialize(parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value)),
        });
        using var response = await Loopback.Http.PostAsync(new Uri(Url, "/query"), form);
        var answer = await response.Content.ReadFromJsonAsync<Answer>();
        var error = answer!.Error ?? answer.Results?.Select(result => result.Error).FirstOrDefault(text => text is not null);
        if (error is not null && !error.StartsWith("database not found", StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"InfluxDB refused {query}: {error}");
        }

        return [.. from result in answer.Results ?? []
                   from series in result.Series ?? []
                   from values in series.Values ?? []
                   select new InfluxRow(series.Columns, values, series.Tags)];
    }

    /// <summary>How many points have a field, over all sensors.</summary>
    public async Task<long> CountAsync(string database, string measurement, string field) =>
        (await QueryAsync(database, $"SELECT count(\"{field}\") FROM \"{measurement}\"")).Sum(row => (long)row.Number("count"));

    /// <summary>When it last stored a point, by the files of its write-ahead log.</summary>
    public DateTime LastWrite => new DirectoryInfo(Folder.Path).EnumerateFiles("*.wal", SearchOption.AllDirectories)
        .Select(file => file.LastWriteTimeUtc)
        .DefaultIfEmpty()
        .Max();

    /// <summary>Writes line protocol with times in nanoseconds, to a database that exists.</summary>
    public async Task WriteAsync(string database, string lines)
    {
        using var body = new StringContent(lines);
        using var response = await Loopback.Http.PostAsync(new Uri(Url, $"/write?db={Uri.EscapeDataString(database)}"), body);
        response.EnsureSuccessStatusCode();
    }

    protected override Task<bool> AnswersAsync() => Loopback.ServesAsync(new Uri(Url, "/ping"));

    private sealed record Answer(Result[]? Results, string? Error);

    private sealed record Result(Series[]? Series, string? Error);

    private sealed record Series(string[] Columns, JsonElement[][]? Values, Dictionary<string, string>? Tags);
}
