using StackExchange.Redis;
using TvFleet.Testing.Servers;

namespace TvFleet.Fleet.Tests.Servers;

/// <summary>The fault tests mean something only if these servers really die, freeze and come back with their data.</summary>
public sealed class TestServerTests
{
    [Fact]
    public async Task Influx_keeps_exact_values_through_a_kill_and_answers_nothing_while_frozen()
    {
        await using var influx = await InfluxServer.StartNewAsync();
        await influx.QueryAsync("", "CREATE DATABASE plant");
        await influx.WriteAsync("plant", "samples,sensor=a raw=0.30000000000000004 1700000000123456789");

        await influx.KillAsync();
        await Assert.ThrowsAsync<HttpRequestException>(() => influx.CountAsync("plant", "samples", "raw"));
        await influx.StartAsync();
        await influx.FreezeAsync();
        var query = influx.QueryAsync("plant", "SELECT raw FROM samples WHERE sensor = $id", ("id", "a"));
        await Assert.ThrowsAsync<TimeoutException>(() => query.WaitAsync(TimeSpan.FromMilliseconds(200)));
        await influx.ResumeAsync();

        var row = Assert.Single(await query);
        Assert.Equal((0.1 + 0.2, 1700000000123456789), (row.Number("raw"), row.Nanoseconds));
    }

    [Fact]
    public async Task Redis_keeps_a_write_through_a_kill()
    {
        await using var redis = await RedisServer.StartNewAsync();
        await using (var before = await ConnectionMultiplexer.ConnectAsync(redis.ConnectionString))
        {
            await before.GetDatabase().StringSetAsync("key", "kept");
        }

        await redis.KillAsync();
        await redis.StartAsync();

        await using var after = await ConnectionMultiplexer.ConnectAsync(redis.ConnectionString);
        Assert.Equal("kept", await after.GetDatabase().StringGetAsync("key"));
    }
}
