using System.Diagnostics;
using MQTTnet;
using MQTTnet.Formatter;
using TvFleet.Core;
using TvFleet.Silo.Influx;
using TvFleet.Testing.Servers;

namespace TvFleet.Benchmarks.Fleet;

/// <summary>What the servers manage with no TvFleet between them.</summary>
internal static class Yardsticks
{
    /// <summary>Samples a second at which InfluxDB takes their points, ready made, into series that exist.</summary>
    public static async Task<(double Rate, string ByProcess)> InfluxAloneAsync(int sensors, int rounds, int each)
    {
        await using var influx = await InfluxServer.StartNewAsync();
        await influx.QueryAsync("", "CREATE DATABASE alone");
        using var http = new HttpClient { BaseAddress = influx.Url };
        var likeTheFleet = new ParallelOptions { MaxDegreeOfParallelism = 3 };
        Task PostAsync(byte[][] batches) => Parallel.ForEachAsync(batches, likeTheFleet, async (batch, cancel) =>
        {
            using var body = new ByteArrayContent(batch);
            (await http.PostAsync("/write?db=alone", body, cancel)).EnsureSuccessStatusCode().Dispose();
        });

        var traffic = new Traffic(sensors);
        await PostAsync(Points(traffic, 1, each));

        // Its pace varies by half with its compactions, and a slow yardstick would flatter the fleet. So the middle of three counts.
        var (runs, samples) = (new List<(double Rate, string ByProcess)>(), sensors * rounds * each);
        while (runs.Count < 3)
        {
            var measured = Points(traffic, rounds, each);
            var (times, taken) = (new ProcessorTimes([("InfluxDB", influx.ProcessId)]), Stopwatch.StartNew());
            await PostAsync(measured);
            runs.Add((samples / taken.Elapsed.TotalSeconds, times.Each(samples)));
        }

        return runs.OrderBy(run => run.Rate).ElementAt(1);
    }

    /// <summary>Messages a second through the broker to a subscriber that only acknowledges.</summary>
    public static async Task<(double Rate, string ByProcess)> BareSubscriberAsync(int sensors, int rounds)
    {
        await using var broker = await MosquittoServer.StartNewAsync();
        var (left, done) = (0, new TaskCompletionSource());
        using var subscriber = await SubscribeAsync(broker, "#", _ =>
        {
            if (--left == 0)
            {
                done.SetResult();
            }
        });
        var result = (0.0, "");
        foreach (var count in new[] { Math.Max(1, rounds / 4), rounds })
        {
            var messages = new Traffic(sensors).Messages(count, 1).ToArray();
            (left, done) = (messages.Length, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            var (times, taken) = (new ProcessorTimes([("Mosquitto", broker.ProcessId)]), Stopwatch.StartNew());
            await Task.WhenAll(Traffic.SendAsync(broker.Url.ToString(), messages), done.Task);
            result = (messages.Length / taken.Elapsed.TotalSeconds, times.Each(messages.Length));
        }

        return result;
    }

    public static async Task<IMqttClient> SubscribeAsync(MosquittoServer broker, string filter, Action<MqttApplicationMessage> hear)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            hear(received.ApplicationMessage);
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithReceiveMaximum(ushort.MaxValue)
            .Build());
        await client.SubscribeAsync(filter, MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce);
        return client;
    }

    /// <summary>As many points as the fleet writes, in its order, with values of the same length.</summary>
    private static byte[][] Points(Traffic traffic, int rounds, int each)
    {
        var (lines, count, refresh) = (new LineProtocol(), 0, new StreamOptions().Refresh);
        foreach (var (id, readings) in traffic.Readings(rounds, each))
        {
            lines.Sensor(id);
            Array.ForEach(readings, reading => lines.Sample(reading.Time, reading.Value, reading.Value / 1.001));
            Array.ForEach(readings, reading => lines.Restored(reading.Time, reading.Value / 1.002));
            foreach (var (time, value, _) in readings)
            {
                if (++count % refresh == 0)
                {
                    lines.Lambda(time, new LambdaEstimate(value / 7, value / 9, value / 11, value / 13, 20, 30));
                }
            }
        }

        return [.. lines.TakeBatches()];
    }
}
