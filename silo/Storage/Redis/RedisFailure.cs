using StackExchange.Redis;

namespace TvFleet.Silo.Storage.Redis;

public static class RedisFailure
{
    /// <summary>How a call to Redis fails. The client cancels a command whose connection ends just before it is written.</summary>
    public static bool Explains(Exception error) =>
        error is RedisException or TimeoutException or TaskCanceledException or ObjectDisposedException;
}
