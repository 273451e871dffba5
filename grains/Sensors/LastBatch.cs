using TvFleet.Grains.Contracts;

namespace TvFleet.Grains.Sensors;

/// <summary>The batch that a sensor took last, so that one sent again is not taken again.</summary>
internal readonly record struct LastBatch(long Run, long Token, Receipt Receipt)
{
    public static LastBatch Read(BinaryReader reader) => new(
        reader.ReadInt64(),
        reader.ReadInt64(),
        new Receipt(BatchOutcome.Stored, reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32()));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Run);
        writer.Write(Token);
        writer.Write(Receipt.Accepted);
        writer.Write(Receipt.Duplicate);
        writer.Write(Receipt.Late);
        writer.Write(Receipt.Missing);
    }

    /// <summary>True for a retry, and for an older call that a frozen silo held back, whose answer nobody awaits.</summary>
    public bool Covers(SampleBatch batch) => Token != 0 && batch.Run == Run && batch.Token <= Token;
}
