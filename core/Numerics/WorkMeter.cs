namespace TvFleet.Core;

/// <summary>Progress and cancellation for the part of a job between two shares of the whole. The default does neither.</summary>
internal readonly record struct WorkMeter(IProgress<double>? Progress, double From, double To, CancellationToken Cancellation)
{
    public void Report(double done)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Report(From + (done * (To - From)));
    }
}
