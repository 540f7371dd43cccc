using Microsoft.Extensions.Time.Testing;

namespace DBusGen.TestSupport;

/// <summary>For a wait that begins on another thread, at a moment that the test cannot see.</summary>
public static class TurningClock
{
    /// <summary>Turns the clock in steps until a task has ended, and gives how far it was turned.</summary>
    public static async Task<TimeSpan> TurnUntilAsync(this FakeTimeProvider clock, Task ended, TimeSpan step)
    {
        DateTimeOffset start = clock.GetUtcNow();
        await Eventually.HoldsAsync(() =>
        {
            bool hasEnded = ended.IsCompleted;
            clock.Advance(hasEnded ? TimeSpan.Zero : step);
            return Task.FromResult(hasEnded ? null : "The task has not ended.");
        });
        return clock.GetUtcNow() - start;
    }
}
