using System.CommandLine;
using System.Text.Json;
using DBusGen.Tool.Values;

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
        Add(Json);
        RefusePeer("'dbusgen tree --peer' lists its objects.");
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

        List<Row> rows = [];
        foreach (string name in names)
        {
            try
            {
                string owner = await bus.GetNameOwnerAsync(name);
                DBusCredentials? who = await FindCredentialsAsync(connection, owner, cancellationToken);
                rows.Add(new Row(name, owner, who?.UserId, who?.ProcessId, ProcessName(who?.ProcessId)));
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.NameHasNoOwner)
            {
                // The name has no owner: its service is not running, or has left since the names were listed.
                if (activatable.Contains(name))
                {
                    rows.Add(new Row(name, null, null, null, null));
                }
            }
        }

        if (parsed.GetValue(Json))
        {
            _terminal.Print($"[{string.Join(',', rows.Select(row => ValueJson.Line(row.WriteTo)))}]");
        }
        else
        {
            PrintAligned([
                ["NAME", "OWNER", "UID", "PID", "PROCESS"],
                .. rows.Select(row => row.ToCells()),
            ]);
        }

        return ExitCode.Success;
    }

    /// <summary>Unlike the other tables, this one is aligned in a pipe too: scripts rely on its spaces.</summary>
    private void PrintAligned(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            string rest = string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column])).Skip(1)).TrimEnd();
            bool isHeading = row == rows[0];
            _terminal.PrintCells(
                new Cell(row[0].PadRight(widths[0] + 1), isHeading ? Tint.Bold : Tint.Cyan),
                new Cell(rest, isHeading ? Tint.Bold : Tint.Plain)
            );
        }
    }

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

    private static string? ProcessName(int? processId)
    {
        try
        {
            return processId is null ? null : File.ReadAllText($"/proc/{processId}/comm").TrimEnd('\n');
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>A name that can be started, but has no owner now, has nothing else.</summary>
    private sealed record Row(string Name, string? Owner, long? UserId, int? ProcessId, string? Process)
    {
        public string[] ToCells() => [Name, Owner ?? "(activatable)", Show(UserId), Show(ProcessId), Process ?? Unknown];

        /// <summary>The keys are those of busctl, where it has the same facts.</summary>
        public void WriteTo(Utf8JsonWriter json)
        {
            json.WriteString("name", Name);
            json.WriteString("connection", Owner ?? "(activatable)");
            WriteId(json, "uid", UserId);
            WriteId(json, "pid", ProcessId);
            json.WriteString("process", Process);
        }

        private static string Show(long? id) => id is null ? Unknown : $"{id}";

        private static void WriteId(Utf8JsonWriter json, string name, long? id)
        {
            json.WritePropertyName(name);
            json.WriteRawValue(id is null ? "null" : $"{id}");
        }
    }
}
