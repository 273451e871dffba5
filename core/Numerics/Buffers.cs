using System.Numerics;

namespace TvFleet.Core;

internal static class Buffers
{
    /// <summary>Makes room for <paramref name="length"/> items, by doubling.</summary>
    public static void Grow<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(length, 4)));
        }
    }
}
