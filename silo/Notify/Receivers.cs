using TvFleet.Grains.Contracts;
using TvFleet.Silo.Delivery;

namespace TvFleet.Silo.Notify;

public static class Receivers
{
    /// <param name="publisher">Null when alerts are not published to MQTT.</param>
    public static IAlertReceiver[] Create(IEnumerable<NotifyOptions> entries, IMqttPublisher? publisher, TimeProvider? clock = null)
    {
        var receivers = new List<IAlertReceiver>();
        foreach (var entry in entries)
        {
            if (entry.Webhook is { } webhook)
            {
                receivers.Add(new WebhookReceiver(webhook));
            }

            if (entry.Alertmanager is { } alertmanager)
            {
                receivers.Add(new AlertmanagerReceiver(alertmanager, clock ?? TimeProvider.System));
            }
        }

        if (publisher is not null)
        {
            receivers.Add(new MqttReceiver(publisher));
        }

        return [.. receivers.DistinctBy(receiver => receiver.Name)];
    }
}
