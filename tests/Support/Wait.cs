using System.Diagnostics;
using System.Net.Sockets;

namespace TvFleet.Testing;

/// <summary>Polls for a condition, so that no test sleeps for a guessed time.</summary>
public static class Wait
{
    private static readonly TimeSpan UsualDeadline = TimeSpan.FromSeconds(90);

    public static Task UntilAsync(Func<bool> condition, string what, TimeSpan? deadline = null) =>
        UntilAsync(() => Task.FromResult(condition()), what, deadline);

    /// <summary>A failed connection or request counts as "not yet". <paramref name="what"/> completes "Waited for …".</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition, string what, TimeSpan? deadline = null)
    {
        var waited = Stopwatch.StartNew();
        for (var pause = 10; ; pause = Math.Min(2 * pause, 200))
        {
            Exception? failure = null;
            try
            {
                if (await condition())
                {
                    return;
                }
            }
            catch (Exception error) when (error is HttpRequestException or SocketException or IOException or TaskCanceledException)
            {
                failure = error;
            }

            if (waited.Elapsed > (deadline ?? UsualDeadline))
            {
                throw new TimeoutException($"Waited {waited.Elapsed.TotalSeconds:0} s for {what}.", failure);
            }

            await Task.Delay(pause);
        }
    }
}
