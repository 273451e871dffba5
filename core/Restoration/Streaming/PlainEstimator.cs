namespace TvFleet.Core;

/// <summary>The paper's restoration of the window at the λ in use. It follows from these two alone, so there is nothing to save.</summary>
internal sealed class PlainEstimator : IStreamEstimator
{
    // The newest segment is pulled towards the past by λ/2T. Undoing half of that gives the least error.
    private const double PullUndone = 0.5;

    private readonly TautString _string = new();
    private (long Dropped, double Lambda, bool IsWeighed) _solvedFor = (0, -1, false);

    public double Live(SampleWindow window, in StreamState state)
    {
        if (state.Lambda == 0)
        {
            return window.ValueAt(^1);
        }

        CatchUp(window, state.Lambda);
        return _string.Newest(PullUndone);
    }

    public void Restore(SampleWindow window, in StreamState state, Span<double> newest, int finished)
    {
        var first = window.Count - newest.Length;
        if (state.Lambda == 0)
        {
            window.Values[first..].CopyTo(newest);
            return;
        }

        CatchUp(window, state.Lambda);
        var mark = _string.Close();
        var segments = _string.Final;
        for (var k = segments.Length - 1; k >= 0 && segments[k].End > first; k--)
        {
            var start = k == 0 ? 0 : Math.Max(segments[k - 1].End - first, 0);
            newest[start..(segments[k].End - first)].Fill(segments[k].Level);
        }

        _string.Reopen(mark);
    }

    public void Transfer(StateCodec codec)
    {
    }

    private void CatchUp(SampleWindow window, double lambda)
    {
        // The first sample's weight is only known once there is a second.
        var problem = (window.Dropped, lambda, window.Count > 1);
        if (problem != _solvedFor || _string.Count < window.Count - 1)
        {
            _solvedFor = problem;
            using var weights = window.Weigh();
            _string.Reset(lambda);
            _string.Add(window.Values, weights.Span);
        }
        else if (_string.Count < window.Count)
        {
            _string.Add([window.ValueAt(^1)], [Sampling.Seconds(window.TimeAt(^2), window.TimeAt(^1))]);
        }
    }
}
