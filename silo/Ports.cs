using System.Net;
using System.Net.Sockets;

namespace TvFleet.Silo;

internal static class Ports
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    /// <summary>Whether a machine says at once that nothing listens on its port. No answer is no refusal.</summary>
    public static async Task<bool> RefusesAsync(EndPoint port, TimeProvider clock, CancellationToken stop)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        var connecting = socket.ConnectAsync(port);
        await connecting.WaitAsync(Patience, clock, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return connecting.Exception?.InnerException is SocketException { SocketErrorCode: SocketError.ConnectionRefused };
    }
}
