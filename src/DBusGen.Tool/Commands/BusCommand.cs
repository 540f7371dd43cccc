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

    protected Option<double> Timeout { get; } =
        new("--timeout")
        {
            Description = "How long to wait for each answer.",
            HelpName = "seconds",
            DefaultValueFactory = _ => DefaultSeconds,
            CustomParser = Parsers.Checked<double>($"a number of seconds from 0.001 to {MaxSeconds}", (string text, out double seconds) =>
                double.TryParse(text, CultureInfo.InvariantCulture, out seconds) && seconds is >= 0.001 and <= MaxSeconds
            ),
        };

    /// <summary>A command whose result can be JSON adds this.</summary>
    protected Option<bool> Json { get; } = new("--json") { Description = "Print JSON, with values as 'busctl --json=short' has them." };

    /// <summary>A command that makes sense without a bus adds this.</summary>
    protected Option<bool> Peer { get; } =
        new("--peer") { Description = "The address is a program's own socket, with no bus, so no service is named." };

    protected BusCommand(string name, string description)
        : base(name, description)
    {
        Add(_system);
        Add(_address);
        Add(Timeout);
        SetAction(RunAsync);
    }

    public BusChoice ReadBus(ParseResult parsed) =>
        new(parsed.GetValue(_system), parsed.GetValue(_address), parsed.GetValue(Peer), TimeSpan.FromSeconds(parsed.GetValue(Timeout)));

    protected abstract Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken);

    protected Task<DBusConnection> ConnectAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken) =>
        ReadBus(parsed).ConnectAsync(terminal.Complain, cancellationToken);

    /// <summary>For a command that is about a bus's names. Without this, the option would only be unknown.</summary>
    protected void RefusePeer(string advice)
    {
        Peer.Hidden = true;
        Validators.Add(command =>
        {
            if (command.GetValue(Peer))
            {
                command.AddError($"Names belong to a bus, and a peer has none. {advice}");
            }
        });
        Add(Peer);
    }
}
