namespace DBusGen.Generator.Tests.Xml;

/// <summary>A test of the public introspection files in the folder that DBUSGEN_CORPUS names.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class CorpusFactAttribute : FactAttribute
{
    public CorpusFactAttribute() => Skip = Folder is null ? "DBUSGEN_CORPUS is not set." : null;

    public static string? Folder => Environment.GetEnvironmentVariable("DBUSGEN_CORPUS") is { Length: > 0 } corpus ? Path.Combine(corpus, "xml") : null;
}
