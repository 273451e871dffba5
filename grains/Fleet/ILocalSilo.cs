using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Fleet;

/// <summary>What the grains that speak for the fleet need from the silo that hosts them.</summary>
public interface ILocalSilo
{
    /// <summary>The addresses of the silos that are alive.</summary>
    string[] Members { get; }

    /// <summary>This silo's, as it stands in <see cref="Members"/>.</summary>
    string Key { get; }

    /// <summary>True while system alerts must bypass the store: earlier ones still wait in memory, or the alert grain is stuck.</summary>
    bool SendsDirectly { get; }

    SiloReport Report();

    /// <summary>Sends notifications from memory, for when the store cannot queue them.</summary>
    void SendDirectly(Alert[] changes);
}

/// <param name="Outputs">The counts are those of the whole fleet; a problem is known only to the silo that delivers.</param>
[GenerateSerializer, Immutable, Alias("SiloReport")]
public sealed record SiloReport(
    SiloHealth Status,
    int ActiveAlerts,
    string Store,
    long BacklogBytes,
    long MaxBacklogBytes,
    OutputStatus[] Outputs,
    TimeSpan? BacklogLasts);
