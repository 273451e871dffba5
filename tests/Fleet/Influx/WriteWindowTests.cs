using System.Net;
using Microsoft.Extensions.Time.Testing;
using TvFleet.Common;
using TvFleet.Grains.Outputs;
using TvFleet.Grains.Storage;
using TvFleet.Silo.Influx;
using TvFleet.Testing;
using TvFleet.Testing.Servers;

namespace TvFleet.Fleet.Tests.Influx;

public sealed class WriteWindowTests
{
    [Theory]
    [InlineData(1.0, 0.001, 64, 64)]
    [InlineData(0.2, 0.001, 64, 64)]
    [InlineData(0.005, 0.01, 4, 4)]
    [InlineData(0.005, 0.5, 4, 8)]
    [InlineData(12.0, 0.0, 4, 4)]
    public void It_grows_with_a_delay_and_not_with_a_busy_server(double delaySeconds, double secondsPerWrite, int least, int most)
    {
        var (window, sizes) = (new WriteWindow(), new List<int>());
        for (var delivery = 0; delivery < 30; delivery++)
        {
            window.Adapt(TimeSpan.FromSeconds(delaySeconds + (secondsPerWrite * window.Writes)));
            sizes.Add(window.Writes);
        }

        Assert.Equal((least, most), (sizes[4..].Min(), sizes[4..].Max()));
    }

    [Fact]
    public void A_busy_server_is_seldom_tried_with_more_and_a_later_delay_is_still_found()
    {
        var window = new WriteWindow();
        int Deliver(double delaySeconds, double secondsPerWrite)
        {
            window.Adapt(TimeSpan.FromSeconds(delaySeconds + (secondsPerWrite * window.Writes)));
            return window.Writes;
        }

        Assert.InRange(Enumerable.Range(0, 300).Count(_ => Deliver(0.005, 0.04) > 4), 1, 5);
        Assert.Contains(Enumerable.Range(0, 25), _ => Deliver(1, 0.001) == 64);
    }

    [Fact]
    public async Task Behind_a_proxy_that_holds_its_answers_each_delivery_doubles_and_is_all_in_flight()
    {
        await using var server = await InfluxServer.StartNewAsync();
        await server.QueryAsync("", "CREATE DATABASE held");
        var url = $"http://127.0.0.1:{FreePort.Next()}/";
        using var proxy = new HttpListener { Prefixes = { url } };
        proxy.Start();
        using var influx = new InfluxConnection(new InfluxOptions { Url = new Uri(url), Database = "held" });
        var output = new InfluxOutput(influx, new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromSeconds(1) });
        var (time, heldWrites, delivered) = (TimeProvider.System.UnixNow(), new List<int>(), 0L);

        while (heldWrites.Count < 3)
        {
            var items = new List<QueueItem>();
            while (items.Sum(item => item.Weight) < output.MostBytes)
            {
                items.Add(Item(time += 500, 500));
            }

            var delivery = output.DeliverAsync([.. items], CancellationToken.None);
            heldWrites.Add(await HoldAsync(proxy, server, items.Sum(item => item.Count)).WaitAsync(TimeSpan.FromSeconds(60)));
            delivered += (await delivery).Fate.Delivered;
        }

        Assert.Equal([4, 7, 14], heldWrites);
        Assert.Equal(delivered, await server.CountAsync("held", "samples", "raw"));
    }

    /// <summary>Passes writes on, answers none until so many lines have come, and returns how many writes that took.</summary>
    private static async Task<int> HoldAsync(HttpListener proxy, InfluxServer server, int lines)
    {
        var held = new List<HttpListenerResponse>();
        while (lines > 0)
        {
            var call = await proxy.GetContextAsync();
            using var reader = new StreamReader(call.Request.InputStream);
            var body = (await reader.ReadToEndAsync()).Trim();
            await server.WriteAsync("held", body);
            lines -= body.Split('\n').Length;
            held.Add(call.Response);
        }

        foreach (var answer in held)
        {
            answer.StatusCode = (int)HttpStatusCode.NoContent;
            answer.Close();
        }

        return held.Count;
    }

    private static QueueItem Item(long time, int samples)
    {
        var outbox = new Outbox("a");
        for (var i = 0; i < samples; i++)
        {
            outbox.Sample(time + i, i, i);
        }

        var outputs = outbox.Seal();
        return new QueueItem(1, outputs.PointCount, outputs.Points);
    }
}
