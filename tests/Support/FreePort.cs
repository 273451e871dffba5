using System.Net;
using System.Net.Sockets;

namespace TvFleet.Testing;

/// <summary>Loopback TCP ports that stay ours even while their server is down.</summary>
public static class FreePort
{
    // Below the ephemeral range, so that no outgoing connection takes a port between a stop and a restart.
    private const int First = 20_000;
    private const int End = 30_000;

    private static readonly List<Socket> Claims = [];

    public static int Next()
    {
        while (true)
        {
            // Holding the UDP port of the same number tells other test processes that it is taken, until this one ends.
            var address = new IPEndPoint(IPAddress.Loopback, Random.Shared.Next(First, End));
            var claim = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            try
            {
                claim.Bind(address);
                using var trial = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                trial.Bind(address);
            }
            catch (SocketException error) when (error.SocketErrorCode is SocketError.AddressAlreadyInUse or SocketError.AccessDenied)
            {
                claim.Dispose();
                continue;
            }

            lock (Claims)
            {
                Claims.Add(claim);
            }

            return address.Port;
        }
    }
}
