using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TvFleet.Core;

/// <summary>All that a straight line needs to know about some readings: their weight, means, and sums of products about the means.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Moments(double weight, double time, double value)
{
    public double Weight = weight;
    public double Time = time;
    public double Value = value;
    public double TimeTime;
    public double TimeValue;
    public double ValueValue;

    public readonly double Slope => TimeTime > 0 ? TimeValue / TimeTime : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Moments other)
    {
        var share = other.Weight / (Weight + other.Weight);
        var (time, value, reduced) = (other.Time - Time, other.Value - Value, share * Weight);
        Weight += other.Weight;
        Time += share * time;
        Value += share * value;
        TimeTime += other.TimeTime + (reduced * time * time);
        TimeValue += other.TimeValue + (reduced * time * value);
        ValueValue += other.ValueValue + (reduced * value * value);
    }
}
