using System.Runtime.CompilerServices;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Wire;

/// <summary>Alone, since another test's allocation would keep an array for as long as it takes.</summary>
[Collection(nameof(Alone))]
public sealed class LargeArraysTests
{
    [Fact]
    public void NoArrayIsKeptOnceTheReadingIsOver()
    {
        WeakReference[] arrays = [.. Enumerable.Range(0, 40).Select(_ => AllocateAndForget())];

        GC.Collect();

        Assert.DoesNotContain(arrays, array => array.IsAlive);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference AllocateAndForget() => new(LargeArrays.Allocate<int>(1 << 18));
}
