using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace TvFleet.Ingest.Mqtt.Wire;

/// <summary>Loads TLS files, or throws an <see cref="IOException"/> that shows nothing of them: a key may stand for a path.</summary>
internal static class PemFiles
{
    public static X509ChainPolicy Trust(string authorities) => Load("PEM certificates", () =>
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.ImportFromPemFile(authorities);
        return policy.CustomTrustStore.Count > 0 ? policy : throw new CryptographicException();
    });

    public static SslStreamCertificateContext Identity(string certificate, string? key) =>
        Load("a PEM certificate whose unencrypted key is in the same file or in mqtt.key", () =>
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);

            // TLS on Windows cannot use a key that came straight from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(certificate, key);
            var own = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
            return SslStreamCertificateContext.Create(own, chain, offline: true);
        });

    private static T Load<T>(string expected, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new IOException($"must be a readable file with {expected}");
        }
    }
}
