using System.CommandLine;

namespace DBusGen.Tool.Commands;

internal sealed class ListCommand : BusCommand
{
    private const string Unknown = "-";

    private readonly Terminal _terminal;
    private readonly Option<bool> _unique = new("--unique") { Description = "Also list unique names, such as :1.42." };
    private readonly Option<bool> _activatable = new("--activatable")
    {
        Description = "Also list services that the bus can start but that are not running.",
    };

    public ListCommand(Terminal terminal)
        : base("list", "Lists the names on a bus, and who owns each.")
    {
        _terminal = terminal;
        Add(_unique);
        Add(_activatable);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        var bus = new DBusDaemonProxy(connection) { CallDefaults = cancellationToken };
        string[] activatable = parsed.GetValue(_activatable) ? await bus.ListActivatableNamesAsync() : [];
        IEnumerable<string> names = (await bus.ListNamesAsync())
            .Union(activatable)
            .Where(name => name != connection.UniqueName && (parsed.GetValue(_unique) || !name.StartsWith(':')))
            .OrderBy(name => name.StartsWith(':') ? name.Length : 0)
            .ThenBy(name => name, StringComparer.Ordinal);

        List<string[]> rows =
        [
            ["NAME", "OWNER", "UID", "PID", "PROCESS"],
        ];
        foreach (string name in names)
        {
            try
            {
                string owner = await bus.GetNameOwnerAsync(name);
                DBusCredentials? who = await FindCredentialsAsync(connection, owner, cancellationToken);
                rows.Add([name, owner, Show(who?.UserId), Show(who?.ProcessId), ProcessName(who?.ProcessId)]);
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
            {
                // The name has no owner: its service is not running, or has left since the names were listed.
                if (activatable.Contains(name))
                {
                    rows.Add([name, "(activatable)", Unknown, Unknown, Unknown]);
                }
            }
        }

        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        rows.ForEach(row => _terminal.Print(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd()));
        return ExitCode.Success;
    }

    private static string Show(long? id) => id is null ? Unknown : $"{id}";

    // A sandbox's proxy, or a bus over TCP, lists names but will not or cannot say who is behind them.
    private static async Task<DBusCredentials?> FindCredentialsAsync(
        DBusConnection connection,
        string owner,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await connection.GetCredentialsAsync(owner, cancellationToken);
        }
        catch (DBusException error) when (error.ErrorName is not (DBusErrors.Disconnected or DBusErrors.NoReply))
        {
            return null;
        }
    }

    private static string ProcessName(int? processId)
    {
        try
        {
            return processId is null ? Unknown : File.ReadAllText($"/proc/{processId}/comm").TrimEnd('\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Unknown;
        }
    }
}
