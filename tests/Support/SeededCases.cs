using CsCheck;

namespace TvFleet.Testing;

public static class SeededCases
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only its first case.</summary>
    public static void ForAll<T>(Gen<T> cases, Action<T> assert, int count = 300)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (var i = 0; i < count; i++)
        {
            assert(cases.Generate(random, null, out _));
        }
    }
}
