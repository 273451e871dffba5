using System.Net;

namespace TvFleet.Silo.Http;

/// <summary>The <c>http</c> section.</summary>
public sealed record HttpOptions
{
    public Uri Url { get; init; } = new("http://127.0.0.1:8080");

    public string? Token { get; init; }

    public string? ReadToken { get; init; }

    /// <summary>A PEM certificate, for an https <see cref="Url"/>.</summary>
    public string? Certificate { get; init; }

    /// <summary>The PEM key of <see cref="Certificate"/>, unless that file holds it too.</summary>
    public string? Key { get; init; }

    /// <summary>Permits an address beyond loopback without a token.</summary>
    public bool AllowInsecure { get; init; }

    /// <summary>Without a token: the host names to answer to, beside IP addresses, localhost and the host of <see cref="Url"/>.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    internal bool HasToken => !string.IsNullOrEmpty(Token) || !string.IsNullOrEmpty(ReadToken);

    /// <summary>Every mistake in this section, each with the key that it is about.</summary>
    public IEnumerable<(string Key, string Message)> Faults()
    {
        if (Url is not { IsAbsoluteUri: true, Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" })
        {
            yield return ("url", "http.url must be a scheme, a host and a port, such as http://127.0.0.1:8080");
            yield break;
        }

        var loopback = IPAddress.TryParse(Url.IdnHost, out var address) ? IPAddress.IsLoopback(address) : Url.Host == "localhost";
        if (!loopback && !HasToken && !AllowInsecure)
        {
            yield return ("url", $"http.url {Url.Authority} is open to the network: set http.token, or else http.allow_insecure: true");
        }

        if (Url.Scheme == "https" && Certificate is null)
        {
            yield return ("url", "an https address needs http.certificate and http.key, as PEM files");
        }

        if (Url.Scheme == "http" && (Certificate ?? Key) is not null)
        {
            yield return ("url", "a certificate is set but would not be used: start http.url with https://");
        }

        foreach (var (key, token) in new[] { ("token", Token), ("read_token", ReadToken) })
        {
            if (token is not null && (token != token.Trim() || token.Any(letter => letter is < ' ' or > '~')))
            {
                yield return (key, $"http.{key} travels in a header: use only printable ASCII, with no space at either end");
            }
        }

        if (!string.IsNullOrEmpty(Token) && Token == ReadToken)
        {
            yield return ("read_token", "http.read_token must differ from http.token, or its holders could change things");
        }
    }

    /// <summary>Keeps the tokens out of logs.</summary>
    public override string ToString() => nameof(HttpOptions);
}
