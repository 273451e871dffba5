using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using InfluxDB.Client;
using InfluxDB.Client.Api.Domain;
using InfluxDB.Client.Api.Service;
using InfluxDB.Client.Core.Exceptions;
using Formatting = Newtonsoft.Json.Formatting;

namespace TvFleet.Silo.Influx;

/// <summary>InfluxDB 1.x, 2 or 3. Calls throw <see cref="HttpRequestException"/>, with the status code if it answered.</summary>
public sealed class InfluxConnection : IDisposable
{
    private const string PlainText = "text/plain; charset=utf-8";
    private const string Json = "application/json";

    private readonly InfluxOptions _options;
    private readonly InfluxHandler _handler;
    private readonly HttpClient _http;
    private readonly InfluxDBClient _client;
    private readonly WriteService _writes;

    public InfluxConnection(InfluxOptions options)
    {
        var url = options.Url ?? throw new ArgumentException("influx.url is not set.", nameof(options));
        Address = url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        (_options, _handler) = (options, new InfluxHandler(Database(options), Authorization(options, url)));
        _http = new HttpClient(_handler) { BaseAddress = new Uri(Address + "/") };
        _client = new InfluxDBClient(new InfluxDBClientOptions(Address) { HttpClient = _http, Timeout = _http.Timeout });
        _writes = _client.CreateService<WriteService>(typeof(WriteService));
    }

    /// <summary>Without credentials.</summary>
    public string Address { get; }

    /// <summary>Runs InfluxQL. Times come in nanoseconds.</summary>
    public async Task<JsonDocument> QueryAsync(string influxQl, CancellationToken cancel)
    {
        using var form = new FormUrlEncodedContent([new("q", influxQl)]);
        using var answer = await _http.PostAsync($"query?epoch=ns&db={Uri.EscapeDataString(Database(_options))}", form, cancel);
        var body = await answer.Content.ReadAsStringAsync(cancel);
        return answer.IsSuccessStatusCode ? JsonDocument.Parse(body) : throw new InfluxRefusalException(answer.StatusCode, body);
    }

    public void Dispose()
    {
        _client.Dispose();
        _http.Dispose();
    }

    /// <summary>Learns the version and, for 1.x, creates the database if it is missing.</summary>
    internal async Task PrepareAsync(CancellationToken cancel)
    {
        using var pong = await _http.GetAsync("ping", cancel);
        if (pong.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.NotFound or >= HttpStatusCode.InternalServerError)
        {
            throw new InfluxRefusalException(pong.StatusCode, await pong.Content.ReadAsStringAsync(cancel));
        }

        // Some builds of 1.x call their version "unknown".
        var version = pong.Headers.TryGetValues("X-Influxdb-Version", out var versions) ? versions.First().TrimStart('v') : "";
        _handler.IsVersion1 = version.StartsWith("1.", StringComparison.Ordinal) || version == "unknown";
        if (_handler.IsVersion1)
        {
            await CreateDatabaseAsync(cancel);
        }
    }

    internal async Task WriteAsync(byte[] lines, CancellationToken cancel)
    {
        try
        {
            // The library's WriteApiAsync takes only text, which it copies three times on its way to this call.
            await _writes.PostWriteAsync(
                _options.Org ?? "-", Database(_options), lines, null, "identity", PlainText, null, Json, null, WritePrecision.Ns, cancel);
        }
        catch (InfluxException error)
        {
            cancel.ThrowIfCancellationRequested();

            // The library's own message may be a header that InfluxDB has cut short, and it leaves out a list of bad lines.
            var answer = error is HttpException { ErrorBody: { Count: > 0 } body } ? body.ToString(Formatting.None) : error.Message;
            throw error.Status == 0 ? new HttpRequestException(answer) : new InfluxRefusalException((HttpStatusCode)error.Status, answer);
        }
    }

    private static string Database(InfluxOptions options) => options.Bucket ?? options.Database;

    private static AuthenticationHeaderValue? Authorization(InfluxOptions options, Uri url)
    {
        var login = options.User is not null ? $"{options.User}:{options.Password}" : Uri.UnescapeDataString(url.UserInfo);
        return !string.IsNullOrEmpty(options.Token) ? new("Token", options.Token.Trim())
            : login.Length > 0 ? new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(login)))
            : null;
    }

    private async Task CreateDatabaseAsync(CancellationToken cancel)
    {
        var name = Database(_options);
        using var databases = await QueryAsync("SHOW DATABASES", cancel);
        var exists = databases.RootElement.GetProperty("results")[0].TryGetProperty("series", out var series)
            && series[0].TryGetProperty("values", out var rows)
            && rows.EnumerateArray().Any(row => row[0].ValueEquals(name));
        if (!exists)
        {
            var retention = _options.Retention is { } kept ? FormattableString.Invariant($" WITH DURATION {(long)kept.TotalSeconds}s") : "";
            var quoted = name.Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");
            using var created = await QueryAsync($"CREATE DATABASE \"{quoted}\"{retention}", cancel);
            if (created.RootElement.GetProperty("results")[0].TryGetProperty("error", out var error))
            {
                throw new HttpRequestException(
                    $"InfluxDB did not create the database: {error}. Check influx.database and influx.retention.");
            }
        }
    }
}
