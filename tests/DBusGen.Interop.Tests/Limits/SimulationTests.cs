namespace DBusGen.Interop.Tests.Limits;

public sealed class SimulationTests
{
    /// <summary>The simulation has a process of its own, since it must see every thread come to rest.</summary>
    [Theory]
    [InlineData(200, 0)]
    // Each of these rounds has a history that once led a trial to a wrong limit.
    [InlineData(2, 15_734)]
    [InlineData(2, 300_593)]
    [InlineData(2, 304_643)]
    [InlineData(2, 2012)]
    // Here a service leaves with calls whose replies may have been lost, while the bus answers no trial.
    [InlineData(2, 55_242)]
    // Here a hung service restarts while the client's queue is full, and no slot is free to ping it.
    [InlineData(2, 64_153)]
    // Here replies are lost just after a trial, and the queue fills again while the limit is still lowered for them.
    [InlineData(2, 49_766)]
    public Task AShortRoundOfFaultsCostsOnlyTheFaultyPartiesOwnWork(int count, int firstSeed) => PlayAsync([], count, firstSeed);

    [Fact]
    public Task EveryWatchOfTheServicePackagesComesThroughAShortRound() => PlayAsync(["--packages"], count: 100, firstSeed: 0);

    private static async Task PlayAsync(string[] options, int count, int firstSeed)
    {
        using ChildProgram simulation = ChildProgram.Start(
            null,
            "dotnet",
            [Path.Join(AppContext.BaseDirectory, "DBusGen.Simulation.dll"), .. options, $"{count}", $"{firstSeed}"]
        );

        (_, string output) = await simulation.FinishAsync(TimeSpan.FromMinutes(5));

        Assert.True(output.Trim() == $"{count} histories, 0 failed", output + simulation.Errors);
    }
}
