using System.Buffers;

namespace TvFleet.Core;

/// <summary>Uninitialised working memory, borrowed from the shared pool so that no sensor has to keep its own.</summary>
internal readonly ref struct Scratch<T>
    where T : unmanaged
{
    // The pool rounds up and holds on to what it gets back, which is too dear for a whole file.
    private const int LargestPooled = 2 * StreamOptions.MaxWindow;

    private readonly T[] _array;

    public Scratch(int length)
    {
        _array = length <= LargestPooled ? ArrayPool<T>.Shared.Rent(length) : GC.AllocateUninitializedArray<T>(length);
        Span = _array.AsSpan(0, length);
    }

    public Span<T> Span { get; }

    public void Dispose()
    {
        if (Span.Length <= LargestPooled)
        {
            ArrayPool<T>.Shared.Return(_array);
        }
    }
}
