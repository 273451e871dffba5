using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Outputs;

/// <summary>What one change of a grain sends out into the world.</summary>
/// <param name="Points">A <see cref="PointRecord"/>; empty when there are none.</param>
/// <param name="RestoredCount">How many of the points are restored values.</param>
/// <param name="Damaged">Records to set aside.</param>
public readonly record struct OutputBatch(byte[] Points, int PointCount, int RestoredCount, Alert[] Notifications, DamagedRecord[] Damaged)
{
    public static readonly OutputBatch Empty = new([], 0, 0, [], []);
}

/// <param name="Description">Which record it is, and what was lost with it.</param>
public sealed record DamagedRecord(string Description, byte[] Bytes);
