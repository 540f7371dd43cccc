namespace DBusGen.Desktop;

/// <summary>What this process's sandbox, if it has one, means for the desktop's services.</summary>
internal static class Sandbox
{
    private const string FlatpakInfo = "/.flatpak-info";

    /// <summary>These are the signs that the portals go by. Environment variables can be inherited from another application.</summary>
    public static bool IsActive { get; } =
        File.Exists(FlatpakInfo) || ReadUnits().Any(unit => unit.StartsWith("snap.", StringComparison.Ordinal));

    /// <summary>The names in the path of this process's control group, among which is that of its systemd unit.</summary>
    public static IEnumerable<string> ReadUnits() => ReadLines("/proc/self/cgroup").SelectMany(line => line.Split('/').Skip(1));

    /// <summary>Whether this is a Flatpak that lacks the permission to talk to a service.</summary>
    public static bool Hides(string name) => File.Exists(FlatpakInfo) && !Permits(ReadLines(FlatpakInfo), name);

    /// <summary>A sandbox answers for a service that it hides as the bus does for one that is not installed, but with no explanation.</summary>
    public static DBusException Explain(string name, DBusException? cause = null) =>
        new(
            cause?.ErrorName ?? DBusErrors.ServiceUnknown,
            Hides(name)
                ? $"This Flatpak may not talk to {name}. Add --talk-name={name} to its finish-args."
                : $"{name} is not available. A Flatpak sees it only with --talk-name={name}.",
            cause
        );

    /// <summary>Makes the call's <c>ServiceUnknown</c> name the service and the permission.</summary>
    public static async Task Explained(this Task call, string name)
    {
        try
        {
            await call.ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.ServiceUnknown || IsBareNoOwner(error))
        {
            throw Explain(name, error);
        }
    }

    /// <inheritdoc cref="Explained(Task, string)"/>
    public static async Task<T> Explained<T>(this Task<T> call, string name)
    {
        await ((Task)call).Explained(name).ConfigureAwait(false);
        return await call.ConfigureAwait(false);
    }

    /// <summary>Asks for a name, and explains Flatpak's refusal, which is the error for a missing service.</summary>
    public static async Task<DBusRequestNameReply> RequestNameAsync(
        DBusConnection connection,
        string name,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await connection.RequestNameAsync(name, DBusRequestNameFlags.DoNotQueue, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.ServiceUnknown)
        {
            string advice = $"This Flatpak may not own {name}. Use a name made from its id, or add --own-name={name} to its finish-args.";
            throw new DBusException(error.ErrorName, advice, error);
        }
    }

    /// <summary>Flatpak's answer to a call that may not start its service. A bus would give a sentence.</summary>
    private static bool IsBareNoOwner(DBusException error) =>
        error is { ErrorName: DBusErrors.NameHasNoOwner, Message: DBusErrors.NameHasNoOwner };

    private static bool Permits(string[] info, string name)
    {
        string section = "";
        foreach (string line in info)
        {
            section = line.StartsWith('[') ? line : section;
            bool permits = (section, line.Split('=', 2)) switch
            {
                ("[Context]", ["sockets", var sockets]) => sockets.Split(';').Contains("session-bus"),
                ("[Session Bus Policy]", [var pattern, "talk" or "own"]) => Matches(pattern, name),
                _ => false,
            };
            if (permits)
            {
                return true;
            }
        }

        return false;
    }

    private static bool Matches(string pattern, string name) =>
        pattern == name
        || (pattern.EndsWith(".*", StringComparison.Ordinal) && $"{name}.".StartsWith(pattern[..^1], StringComparison.Ordinal));

    private static string[] ReadLines(string path) => File.Exists(path) ? File.ReadAllLines(path) : [];
}
