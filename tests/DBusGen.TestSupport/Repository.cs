namespace DBusGen.TestSupport;

/// <summary>Where the checkout and the corpus are.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>The configuration that the tests, and so the rest of the solution, were built in.</summary>
    public static string Configuration { get; } = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;

    /// <summary>Other projects' files, which are not part of the repository.</summary>
    public static string? Corpus { get; } =
        Environment.GetEnvironmentVariable("DBUSGEN_CORPUS") is { Length: > 0 } folder ? Path.GetFullPath(folder, Root) : null;

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "DBusGen.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
