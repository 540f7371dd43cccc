namespace DBusGen.Interop.Tests.Support;

/// <summary>Runs the scripts in the Python folder.</summary>
internal static class Python
{
    // Debian's modules are installed for this one, whichever comes first on the PATH.
    public const string Program = "/usr/bin/python3";

    public static string[] Script(string name, params string[] arguments) =>
        ["-B", Path.Join(Repository.Root, "tests", "DBusGen.Interop.Tests", "Python", name), .. arguments];
}
