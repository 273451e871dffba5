using TvFleet.Core;

namespace TvFleet.Testing.Signals;

/// <summary>The errors of methods that were tuned knowing the truth.</summary>
public static class Yardsticks
{
    /// <summary>Plain total variation with equal weights, at its best λ. The scene's noise must be of the order of 1.</summary>
    public static double BestPlainTv(Scene scene)
    {
        var (path, restored) = (MergePath.Compute([], scene.Values), new double[scene.Values.Length]);
        return Enumerable.Range(0, 70).Min(k =>
        {
            path.Restore(k == 0 ? 0 : 0.1 * Math.Pow(1.15, k), restored);
            return scene.Error(restored);
        });
    }

    /// <summary>An exponential average with its best weight.</summary>
    public static double BestAverage(Scene scene) =>
        Enumerable.Range(0, 30).Min(k => scene.Error(Shapes.Lagged(scene.Values, Math.Pow(1.2, k))));
}
