using System.Diagnostics;
using Xunit;

namespace DBusGen.TestSupport;

/// <summary>Waits for a state that no event announces, such as what the bus holds or what the collector has freed.</summary>
public static class Eventually
{
    /// <param name="findFault">Says what is not yet right, or gives null.</param>
    public static async Task HoldsAsync(Func<Task<string?>> findFault)
    {
        var waited = Stopwatch.StartNew();
        while (await findFault().Guarded() is { } fault)
        {
            Assert.True(waited.Elapsed < Guard.Limit, fault);
            await Task.Delay(5);
        }
    }
}
