namespace DBusGen.Interop.Tests.Limits;

public sealed class SimulationTests
{
    /// <summary>The simulation has a process of its own, since it must see every thread come to rest.</summary>
    [Fact]
    public async Task AShortRoundOfFaultsCostsOnlyTheFaultyPartiesOwnWork()
    {
        using ChildProgram simulation = ChildProgram.Start(
            null,
            "dotnet",
            [Path.Join(AppContext.BaseDirectory, "DBusGen.Simulation.dll"), "200"]
        );

        (_, string output) = await simulation.FinishAsync(TimeSpan.FromMinutes(5));

        Assert.True(output.Trim() == "200 histories, 0 failed", output + simulation.Errors);
    }
}
