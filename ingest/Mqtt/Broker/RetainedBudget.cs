using MQTTnet.Server;

namespace TvFleet.Ingest.Mqtt.Broker;

/// <summary>Bounds the memory of retained messages. Past it, a message on a new topic is passed on, but not retained.</summary>
internal sealed class RetainedBudget(long mostBytes)
{
    private const int OverheadBytes = 400;

    private readonly Dictionary<string, long> _bytesByTopic = [];
    private long _bytes;

    public Task Apply(InterceptingPublishEventArgs publish)
    {
        if (publish.ApplicationMessage is { Retain: true } message)
        {
            lock (_bytesByTopic)
            {
                var bytes = message.Payload.IsEmpty ? 0 : OverheadBytes + (sizeof(char) * message.Topic.Length) + message.Payload.Length;
                var growth = bytes - _bytesByTopic.GetValueOrDefault(message.Topic);
                message.Retain = _bytes + growth <= mostBytes;
                if (message.Retain)
                {
                    _bytes += growth;
                    _bytesByTopic[message.Topic] = bytes;
                }

                if (bytes == 0)
                {
                    _bytesByTopic.Remove(message.Topic);
                }
            }
        }

        return Task.CompletedTask;
    }
}
