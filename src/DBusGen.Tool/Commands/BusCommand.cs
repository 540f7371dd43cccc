using System.CommandLine;
using System.Globalization;

namespace DBusGen.Tool.Commands;

/// <summary>A command that can connect to a bus.</summary>
internal abstract class BusCommand : Command
{
    private const double DefaultSeconds = 10;
    private const double MaxSeconds = 86_400;

    private readonly Option<bool> _system = new("--system") { Description = "Use the system bus instead of the session bus." };
    private readonly Option<string> _address = new("--address")
    {
        Description = "Use the bus at this address, such as unix:path=/run/bus.",
        HelpName = "address",
    };
    private readonly Option<double> _timeout = new("--timeout")
    {
        Description = "How long to wait for each answer.",
        HelpName = "seconds",
        DefaultValueFactory = _ => DefaultSeconds,
        CustomParser = Parsers.Checked<double>($"a number of seconds from 0.001 to {MaxSeconds}", (string text, out double seconds) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out seconds) && seconds is >= 0.001 and <= MaxSeconds
        ),
    };

    /// <summary>A command that makes sense without a bus adds this.</summary>
    protected Option<bool> Peer { get; } =
        new("--peer") { Description = "The address is a program's own socket, with no bus, so no service is named." };

    protected BusCommand(string name, string description)
        : base(name, description)
    {
        Add(_system);
        Add(_address);
        Add(_timeout);
        SetAction(RunAsync);
    }

    protected abstract Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken);

    protected async Task<DBusConnection> ConnectAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        if (parsed.GetValue(Peer) && parsed.GetValue(_address) is null)
        {
            throw new ToolException("--peer needs --address, such as unix:path=/run/systemd/private.");
        }

        var timeout = TimeSpan.FromSeconds(parsed.GetValue(_timeout));
        var options = new DBusConnectionOptions
        {
            PeerToPeer = parsed.GetValue(Peer),
            CallTimeout = timeout,
            ConnectTimeout = timeout,
            Setup = connection =>
                connection.UnhandledError += (_, report) =>
                    terminal.Complain($"{report.Description} {ToolException.Describe(report.Exception)}"),
        };
        try
        {
            return await (
                (parsed.GetValue(_system), parsed.GetValue(_address)) switch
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
            throw new ToolException([
                .. error.Message.Split('\n'),
                "The session bus is the default; --system and --address choose another.",
            ]);
        }
    }
}
