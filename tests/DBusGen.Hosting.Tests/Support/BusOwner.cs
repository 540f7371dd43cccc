namespace DBusGen.Hosting.Tests.Support;

/// <summary>A process that starts a private bus and never disposes it.</summary>
internal static class BusOwner
{
    public const string KillFirst = "kill-first";

    /// <summary>Ignored signals are inherited, as under nohup, so the owner gets the default ones back.</summary>
    public static ChildProgram Start(params string[] arguments) =>
        ChildProgram.Start(null, "setsid", ["env", "--default-signal", "dotnet", typeof(BusOwner).Assembly.Location, .. arguments]);

    private static void Main(string[] arguments)
    {
        var bus = PrivateBus.Start();
        if (arguments is [KillFirst])
        {
            bus.Kill();
        }

        Console.WriteLine(bus.Address);
        Console.ReadLine();
        GC.KeepAlive(bus);
    }
}
