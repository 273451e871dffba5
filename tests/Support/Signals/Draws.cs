namespace TvFleet.Testing.Signals;

/// <summary>Random numbers of the kinds that test signals are made of.</summary>
public static class Draws
{
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static double Uniform(this Random random, double from, double to) => from + ((to - from) * random.NextDouble());

    /// <summary>A size between two bounds, with either sign.</summary>
    public static double EitherSign(this Random random, double from, double to) => random.Uniform(from, to) * ((2 * random.Next(2)) - 1);

    public static double[] White(this Random random, int count, double sigma = 1) => Shapes.Make(count, _ => sigma * random.Normal());

    /// <summary>AR(1) noise with a standard deviation of 1.</summary>
    public static double[] Coloured(this Random random, int count, double correlation)
    {
        var noise = random.Normal();
        return Shapes.Make(count, _ => noise = (correlation * noise) + (Math.Sqrt(1 - (correlation * correlation)) * random.Normal()));
    }

    /// <summary>Student's t with three degrees of freedom, scaled to a standard deviation of 1.</summary>
    public static double[] HeavyTailed(this Random random, int count) =>
        Shapes.Make(count, _ => random.Normal() / Math.Sqrt(random.White(3).Sum(x => x * x)));
}
