namespace DBusGen.Fakes.PortalWire;

/// <summary>Portals name files by their URIs.</summary>
internal static class FileUris
{
    public static string? FindScheme(string uri) => uri.Split(':', 2) is [var scheme, _] && Uri.CheckSchemeName(scheme) ? scheme : null;

    /// <summary>Escapes an absolute path. What is already a URI stays as it is.</summary>
    public static string From(string file, string parameterName)
    {
        ArgumentNullException.ThrowIfNull(file, parameterName);
        if (file.StartsWith('/'))
        {
            return "file://" + string.Join('/', file.Split('/').Select(Uri.EscapeDataString));
        }

        return FindScheme(file) is null
            ? throw new ArgumentException($"'{file}' is neither an absolute path nor a URI.", parameterName)
            : file;
    }
}
