namespace DBusGen.Tool.Commands;

/// <summary>Where the options say to connect.</summary>
internal sealed record BusChoice(bool IsSystem, string? Address, bool IsPeer, TimeSpan Timeout)
{
    public async Task<DBusConnection> ConnectAsync(Action<string> complain, CancellationToken cancellationToken)
    {
        if (IsPeer && Address is null)
        {
            throw new ToolException("--peer needs --address, such as unix:path=/run/systemd/private.");
        }

        var options = new DBusConnectionOptions
        {
            PeerToPeer = IsPeer,
            CallTimeout = Timeout,
            ConnectTimeout = Timeout,
            Setup = connection =>
                connection.UnhandledError += (_, report) => complain($"{report.Description} {ToolException.Describe(report.Exception)}"),
        };
        try
        {
            return await (
                (IsSystem, Address) switch
                {
                    (false, null) => DBusConnection.ConnectSessionAsync(options, cancellationToken),
                    (true, null) => DBusConnection.ConnectSystemAsync(options, cancellationToken),
                    (false, { } address) => DBusConnection.ConnectAsync(address, options, cancellationToken),
                    _ => throw new ToolException("Give --system or --address, not both."),
                }
            );
        }
        catch (DBusException error)
        {
            throw new ToolException([.. error.Message.Split('\n'), Advise()]);
        }
    }

    /// <summary>The options that choose this bus again, as typed in a shell. The session bus needs none.</summary>
    public string? ToOptions() =>
        this switch
        {
            { Address: { } address } => $"{(IsPeer ? "--peer " : "")}--address '{address.Replace("'", "%27")}'",
            { IsSystem: true } => "--system",
            _ => null,
        };

    private string Advise() =>
        this switch
        {
            { IsPeer: true } => "Check the address, and that the program listens there.",
            { Address: not null } => "Check the address. If it is a program's own socket and not a bus, add --peer.",
            { IsSystem: true } => "Check that the system bus runs. In a container, its socket has to be mounted.",
            _ => "The session bus is the default; --system and --address choose another.",
        };
}
