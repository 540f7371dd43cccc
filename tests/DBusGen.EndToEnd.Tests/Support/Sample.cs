namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>Runs the samples as the solution's build left them.</summary>
internal static class Sample
{
    public static string Folder(string name) => Path.Join(Repository.Root, "samples", name);

    public static string AssemblyOf(string name, string? assemblyName = null) =>
        Path.Join(Folder(name), "bin", Repository.Configuration, "net10.0", $"{assemblyName ?? name}.dll");

    public static ChildProgram Start(PrivateBus bus, string name, params string[] arguments) =>
        ChildProgram.Start(bus.Address, "dotnet", [AssemblyOf(name), .. arguments]);

    public static Task<string> RunAsync(PrivateBus? bus, string name, params string[] arguments) =>
        ChildProgram.RunAsync(bus?.Address, "dotnet", [AssemblyOf(name), .. arguments]);
}
