namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>
/// A fresh copy of the checkout and the packages made from it, so that no nested build touches the solution's own bin and obj.
/// </summary>
public sealed class Release : IAsyncLifetime, IDisposable
{
    private static readonly string[] BuildProducts = ["bin", "obj", ".git", "artifacts", "TestResults", ".vs", ".idea"];

    private readonly TempFolder _root = new();

    // A version of its own, which no cache can hold an older build of.
    private readonly string _suffix = $"test{Guid.NewGuid():N}";
    private string _sharedPackages = "";

    /// <summary>It lies under the folder of the project that imports it, as a submodule does.</summary>
    public string Clone => _root["CloneApp/external/clone of DBusGen"];

    public string Feed => _root["feed"];

    public string Version { get; private set; } = "";

    public async Task InitializeAsync()
    {
        Copy(Repository.Root, Clone);
        await InCloneAsync("pack", "DBusGen.sln", "-c", "Release", "-o", Feed);
        Version = Path.GetFileNameWithoutExtension(Directory.GetFiles(Feed, "DBusGen.Tool.*.nupkg").Single())["DBusGen.Tool.".Length..];
        _sharedPackages = (await InCloneAsync("nuget", "locals", "global-packages", "--list")).Split(':', 2)[1].Trim();
    }

    /// <summary>Runs a command in the clone, or on a project that refers to it.</summary>
    public Task<string> InCloneAsync(params string[] arguments) =>
        Sdk.RunAsync(
            Clone,
            new()
            {
                ["VersionSuffix"] = _suffix,
                ["DBusGenClone"] = Clone,
                // The solution's own build has run them on the same code.
                ["RunAnalyzers"] = "false",
                ["DBUS_SESSION_BUS_ADDRESS"] = null,
            },
            arguments
        );

    /// <summary>
    /// Runs a command that installs our packages into a folder of their own, and finds all others where they already are.
    /// </summary>
    public Task<string> AsUserAsync(params string[] arguments) =>
        Sdk.RunAsync(
            _root.Path,
            new()
            {
                ["DBusGenVersion"] = Version,
                ["RestoreAdditionalProjectSources"] = Feed,
                ["NUGET_PACKAGES"] = _root["packages"],
                ["NUGET_FALLBACK_PACKAGES"] = _sharedPackages,
            },
            arguments
        );

    /// <summary>Copies one of the projects under Consumers out of any checkout.</summary>
    public string CreateProject(string name)
    {
        Copy(Path.Join(Repository.Root, "tests", "DBusGen.EndToEnd.Tests", "Consumers", name), _root[name]);
        string extension = File.Exists(Path.Join(_root[name], "Program.fs")) ? "fsproj" : "csproj";
        File.Move(Path.Join(_root[name], "project.xml"), Path.Join(_root[name], $"{name}.{extension}"));
        return _root[name];
    }

    public string CreateFolder(string name) => Directory.CreateDirectory(_root[name]).FullName;

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => _root.Dispose();

    private static void Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (
            FileSystemInfo entry in new DirectoryInfo(from).EnumerateFileSystemInfos().Where(entry => !BuildProducts.Contains(entry.Name))
        )
        {
            if (entry is FileInfo file)
            {
                file.CopyTo(Path.Join(to, entry.Name));
            }
            else
            {
                Copy(entry.FullName, Path.Join(to, entry.Name));
            }
        }
    }
}
