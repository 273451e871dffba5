using System.Security.Cryptography.X509Certificates;

namespace TvFleet.Silo;

internal static class PemCertificate
{
    public static X509Certificate2 Load(string certificateFile, string? keyFile)
    {
        // Windows uses a key for TLS only if it came from PKCS #12.
        using var fromPem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);
        return X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
    }
}
