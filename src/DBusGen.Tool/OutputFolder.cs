namespace DBusGen.Tool;

/// <summary>Saves files directly in one folder, replacing none unless asked.</summary>
internal static class OutputFolder
{
    private const int MaxNameLength = 255;

    /// <summary>Prints each file's path. Returns false if a name had to be left out.</summary>
    public static bool Save(string folder, IReadOnlyList<(string Name, string Text)> files, bool force, Terminal terminal)
    {
        List<(string Path, string Text)> targets = [];
        foreach ((string name, string text) in files)
        {
            if (name.Length > MaxNameLength || name.StartsWith('.') || Path.GetFileName(name) != name)
            {
                terminal.Complain($"'{name}' is too long or not fit for a file's name, and was left out.");
                continue;
            }

            targets.Add((Path.Join(folder, name), text));
        }

        var changed = targets.Where(target => !Holds(target.Path, target.Text)).ToList();
        string[] taken = [.. changed.Where(target => !force && IsTaken(target.Path)).Select(target => $"{target.Path} exists.")];
        if (taken.Length > 0)
        {
            throw new ToolException([.. taken, "Nothing was written. Add --force to overwrite."]);
        }

        Directory.CreateDirectory(folder);
        changed.ForEach(target => Write(target.Path, target.Text, force));
        targets.ForEach(target => terminal.Print(target.Path));
        return targets.Count == files.Count;
    }

    private static bool IsTaken(string path) => Path.Exists(path) || new FileInfo(path).LinkTarget is not null;

    private static bool Holds(string path, string text) =>
        new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 } && File.ReadAllText(path) == text;

    // Moving into place never leaves half a file, and replaces a link rather than what it points to.
    private static void Write(string path, string text, bool force)
    {
        string draft = Path.Join(Path.GetDirectoryName(path), $".{Path.GetRandomFileName()}");
        try
        {
            File.WriteAllText(draft, text);
            File.Move(draft, path, overwrite: force);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
