using System.CommandLine;
using DBusGen.Tool.Objects;

namespace DBusGen.Tool.Commands;

/// <summary>A command about one object of a service or, with --peer, of the program at an address.</summary>
internal abstract class ObjectCommand : BusCommand
{
    private readonly Argument<string>? _service;

    protected ObjectCommand(string name, string description, Terminal terminal, bool isPeer)
        : base(name, description)
    {
        Terminal = terminal;
        if (!isPeer)
        {
            _service = new(Operands.Service)
            {
                Description = "The service's bus name. Leave it out with --peer.",
                CustomParser = Parsers.BusName,
            };
            Add(_service);
        }

        Add(PathArgument);
        Add(Peer);
        Add(Json);
    }

    protected Terminal Terminal { get; }

    protected Argument<ObjectPath> PathArgument { get; } = new(Operands.Path) { Description = "The object.", CustomParser = Parsers.Path };

    protected sealed override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        Operands.RefuseUnknownOptions(parsed);
        await using DBusConnection connection = await ConnectAsync(parsed, Terminal, cancellationToken);

        // As with busctl, polkit may ask the person at the keyboard for a password.
        var target = new RemoteObject(connection, _service is null ? null : parsed.GetValue(_service), parsed.GetValue(PathArgument))
        {
            Flags = DBusMessageFlags.AllowInteractiveAuthorization,
        };
        return await RunAsync(parsed, target, cancellationToken);
    }

    protected abstract Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken);
}
