using Microsoft.Extensions.Logging;
using TvFleet.Grains.Contracts;

namespace TvFleet.Ingest.Mqtt.Dispatch;

/// <summary>What a bridge must know after a restart. Each call is repeated until the silos answer, or cancelled by disposal.</summary>
internal sealed partial class BridgeMemory(IGrainFactory grains, TimeProvider clock, ILogger<BridgeMemory> logger) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource _stopped = new();

    public Task<byte[]?> ReadAsync(string key, CancellationToken cancel = default) =>
        InsistAsync(key, memory => memory.ReadAsync(), cancel);

    public Task WriteAsync(string key, byte[] value) => InsistAsync(key, async memory =>
    {
        await memory.WriteAsync(value);
        return value;
    });

    public void Dispose() => _stopped.Cancel();

    private async Task<byte[]?> InsistAsync(string key, Func<IBridgeMemoryGrain, Task<byte[]?>> call, CancellationToken cancel = default)
    {
        const int AttemptsBeforeWarning = 20;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel, _stopped.Token);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await call(grains.GetGrain<IBridgeMemoryGrain>(key)).WaitAsync(stop.Token);
            }
            catch (Exception error) when (attempt == AttemptsBeforeWarning)
            {
                LogAway(Decoding.Excerpt.Of(key), error.Message);
            }
            catch (Exception)
            {
                // Silos come and go; only a lasting failure is worth a line.
            }

            await Task.Delay(Pause, clock, stop.Token);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The silos do not answer for the bridge's record {Key}, still trying: {Cause}")]
    private partial void LogAway(string key, string cause);
}
