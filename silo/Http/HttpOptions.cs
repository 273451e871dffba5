namespace TvFleet.Silo.Http;

/// <summary>The <c>http</c> section.</summary>
public sealed record HttpOptions
{
    public Uri Url { get; init; } = new("http://127.0.0.1:8080");

    public string? Token { get; init; }

    public string? ReadToken { get; init; }

    /// <summary>A PEM certificate, for an https <see cref="Url"/>.</summary>
    public string? Certificate { get; init; }

    public string? Key { get; init; }

    /// <summary>Permits an address beyond loopback without a token.</summary>
    public bool AllowInsecure { get; init; }
}
