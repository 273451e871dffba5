using System.Security.Cryptography;

namespace TvFleet.Testing.Servers;

public sealed class MosquittoServer : TestServer
{
    private const string ConnectPacket = "\u0010\u0011\0\u0004MQTT\u0004\u0002\0\0\0\u0005probe";
    private const char ConnectAcknowledged = '\u0020';

    private static readonly ServerKind Kind =
        new(["mosquitto"], "eclipse-mosquitto:2.0.22", "mosquitto.conf", ["-c", "{folder}/mosquitto.conf"]);

    private readonly string? _passwordFile;

    private MosquittoServer(bool tls, (string Name, string Password)[] users)
        : base(Kind)
    {
        Tls = tls ? TestCertificate.Create(Folder) : null;
        _passwordFile = users.Length == 0 ? null : Folder.Write("passwords", string.Concat(users.Select(PasswordLine)));
    }

    public TestCertificate? Tls { get; }

    public Uri Url => new($"{(Tls is null ? "mqtt" : "mqtts")}://127.0.0.1:{Port}");

    /// <summary>With any users, anonymous clients are refused.</summary>
    public static Task<MosquittoServer> StartNewAsync(
        bool tls = false, (string Name, string Password)[]? users = null, string extraConfiguration = "") =>
        StartedAsync(new MosquittoServer(tls, users ?? []), extraConfiguration);

    protected override string OwnConfiguration() =>
        (_passwordFile is null ? "allow_anonymous true\n" : $"password_file {_passwordFile}\n")
        + (Tls is null ? "" : $"cafile {Tls.Ca}\ncertfile {Tls.Certificate}\nkeyfile {Tls.Key}\n");

    protected override async Task<bool> AnswersAsync()
    {
        try
        {
            return await Loopback.ExchangeAsync(Port, Tls, ConnectPacket) is [ConnectAcknowledged, ..];
        }
        catch (Exception error) when (error.GetBaseException().Message.Contains("certificate required", StringComparison.Ordinal))
        {
            return true;
        }
    }

    private static string PasswordLine((string Name, string Password) user)
    {
        const int Iterations = 101;
        var salt = RandomNumberGenerator.GetBytes(12);
        var hash = Rfc2898DeriveBytes.Pbkdf2(user.Password, salt, Iterations, HashAlgorithmName.SHA512, 64);
        return $"{user.Name}:$7${Iterations}${Convert.ToBase64String(salt)}${Convert.ToBase64String(hash)}\n";
    }
}
