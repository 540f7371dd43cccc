namespace DBusGen.Desktop;

/// <summary>The names that the files of a MIME type have, from the desktop's shared MIME database.</summary>
internal sealed class MimeGlobs
{
    private readonly List<(string Type, string Glob)> _globs = [];

    // From a type to those that count as it: its subtypes, and the type that an alias stands for.
    private readonly ILookup<string, string> _kinds;

    public MimeGlobs()
    {
        foreach (string[] fields in ReadTable("globs2", ':'))
        {
            if (fields is [_, var type, var glob and not "__NOGLOBS__", ..])
            {
                _globs.Add((type, glob));
            }
        }

        var subtypes = ReadTable("subclasses", ' ').Select(pair => (Type: pair[1], Kind: pair[0]));
        var aliases = ReadTable("aliases", ' ').Select(pair => (Type: pair[0], Kind: pair[1]));
        _kinds = subtypes.Concat(aliases).ToLookup(pair => pair.Type, pair => pair.Kind, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Gives the globs for a type such as <c>image/jpeg</c> or <c>image/*</c>. If none is known, any name may be one of its files.</summary>
    public string[] Find(string pattern)
    {
        HashSet<string> types = new(StringComparer.OrdinalIgnoreCase);
        Add(pattern);
        string[] globs = [.. _globs.Where(entry => types.Contains(entry.Type) || IsInGroup(entry.Type)).Select(entry => entry.Glob)];
        return globs.Length > 0 ? globs : ["*"];

        bool IsInGroup(string type) => pattern.EndsWith('*') && type.StartsWith(pattern[..^1], StringComparison.OrdinalIgnoreCase);

        void Add(string type)
        {
            if (types.Add(type))
            {
                _kinds[type].ToList().ForEach(Add);
            }
        }
    }

    private static IEnumerable<string[]> ReadTable(string name, char separator) =>
        ListDataFolders()
            .Select(folder => Path.Join(folder, "mime", name))
            .Where(File.Exists)
            .SelectMany(File.ReadAllLines)
            .Where(line => !line.StartsWith('#') && line.Contains(separator))
            .Select(line => line.Split(separator));

    private static string[] ListDataFolders()
    {
        string shared = Environment.GetEnvironmentVariable("XDG_DATA_DIRS") is { Length: > 0 } set ? set : "/usr/local/share:/usr/share";
        string own = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return [own, .. shared.Split(':', StringSplitOptions.RemoveEmptyEntries)];
    }
}
