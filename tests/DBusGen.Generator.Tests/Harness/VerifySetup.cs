using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace DBusGen.Generator.Tests.Harness;

internal static partial class VerifySetup
{
    [ModuleInitializer]
    public static void Initialize()
    {
#if !OLDEST_ROSLYN
        VerifySourceGenerators.Initialize();
#endif
        DerivePathInfo(
            (sourceFile, _, type, method) =>
                new PathInfo(Path.Combine(Path.GetDirectoryName(sourceFile)!, "Snapshots"), type.Name, method.Name)
        );
        VerifierSettings.ScrubLinesWithReplace(line => ToolVersion().Replace(line, "\"DBusGen\", \"version\""));
    }

    [GeneratedRegex("\"DBusGen\", \"[0-9.]+\"")]
    private static partial Regex ToolVersion();
}
