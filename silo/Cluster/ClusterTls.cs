using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace TvFleet.Silo.Cluster;

/// <summary>Mutual TLS between nodes: any certificate from the fleet's authority is a member, whatever its name.</summary>
internal static class ClusterTls
{
    /// <summary>Trusts the authorities in a PEM file, and no others.</summary>
    public static X509ChainPolicy Trust(string authorities)
    {
        var policy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        policy.CustomTrustStore.ImportFromPemFile(authorities);
        return policy;
    }

    public static Action<TlsOptions> For(ClusterTlsOptions files)
    {
        var own = PemCertificate.Load(files.Certificate, files.Key);
        var trust = Trust(files.Ca);
        return tls =>
        {
            tls.LocalCertificate = own;
            tls.LocalClientCertificateSelector = (_, _, _, _, _) => own;
            tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
            tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "tvfleet";
            tls.RemoteCertificateValidation = (peer, _, _) =>
            {
                using var chain = new X509Chain { ChainPolicy = trust.Clone() };
                return chain.Build(peer);
            };
        };
    }
}
