using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace TvFleet.Testing.Fleet;

/// <summary>A webhook on loopback that keeps what it is sent.</summary>
public sealed class WebhookInbox : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly ConcurrentQueue<JsonNode> _received = new();

    public WebhookInbox()
    {
        _listener.Prefixes.Add(Url.ToString());
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{FreePort.Next()}/hook/");

    /// <summary>The answer to give. Only what is answered with 200 is kept.</summary>
    public HttpStatusCode Answer { get; set; } = HttpStatusCode.OK;

    public JsonNode[] Received => [.. _received];

    /// <summary>The path with its query, and the Authorization header, of the latest call.</summary>
    public (string? Address, string? Authorization) LastCall { get; private set; }

    /// <summary>The states that it has heard for a rule, in order.</summary>
    public string[] StatesOf(string rule) =>
        [.. Received.Where(alert => (string?)alert["rule"] == rule).Select(alert => (string)alert["state"]!)];

    public void Dispose() => _listener.Close();

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            try
            {
                var call = await _listener.GetContextAsync();
                using var response = call.Response;
                var (body, answer) = (await JsonNode.ParseAsync(call.Request.InputStream), Answer);
                LastCall = (call.Request.RawUrl, call.Request.Headers["Authorization"]);
                response.StatusCode = (int)answer;
                if (answer == HttpStatusCode.OK)
                {
                    _received.Enqueue(body!);
                }
            }
            catch (Exception error) when (error is HttpListenerException or ObjectDisposedException or IOException or JsonException)
            {
                // The caller was killed half way, or this inbox is closing.
            }
        }
    }
}
