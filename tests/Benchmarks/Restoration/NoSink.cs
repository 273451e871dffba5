using TvFleet.Core;

namespace TvFleet.Benchmarks.Restoration;

internal sealed class NoSink : IRestorationSink
{
    public void Live(long time, double raw, double live)
    {
    }

    public void Restored(long time, double raw, double value, double lambda)
    {
    }

    public void LambdaChosen(long time, in LambdaEstimate estimate)
    {
    }
}
