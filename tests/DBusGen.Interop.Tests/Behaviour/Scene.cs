using System.Text.RegularExpressions;

namespace DBusGen.Interop.Tests.Behaviour;

/// <summary>Plays steps on a bus one at a time, and writes down what each party gets, without what may differ between two runs.</summary>
internal sealed partial class Scene(TestBus bus, DBusConnection usher)
{
    private readonly Dictionary<string, string> _aliases = [];
    private readonly List<string> _transcript = [];

    public List<Party> Parties { get; } = [];

    public static async Task<List<string>> PlayAsync(BusKind kind, Func<Scene, Task> script)
    {
        await using TestBus bus = await TestBus.StartAsync(kind);
        var scene = new Scene(bus, await bus.ConnectAsync());
        await script(scene);
        return scene._transcript;
    }

    public async Task<Party> JoinAsync(DBusConnectionOptions? options = null)
    {
        Party? party = null;
        await bus.ConnectAsync((options ?? new()) with { Setup = connection => party = new Party(connection) });
        _aliases.Add(party!.Name, $"party{_aliases.Count}");
        Parties.Add(party);
        await NoteAsync(party, "joins");
        return party;
    }

    public async Task LeaveAsync(Party party)
    {
        await party.Connection.DisposeAsync();
        await NoteDepartureAsync(party);
        await NoteAsync(party, "leaves");
    }

    public Task SendAsync(Party party, params DBusMessage[] messages)
    {
        try
        {
            Array.ForEach(messages, message => party.Connection.Send(message));
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
        {
            // The bus may hang up in the middle of a message or after it. Either way, the party is noted as dropped.
        }

        return NoteAsync(party, $"sends {messages.Length}, the last being {Describe(messages[^1])}");
    }

    public Task AskBusAsync(Party party, string member, params Variant[] arguments) =>
        SendAsync(party, DBusMessage.CreateCall(Party.Bus, Party.BusPath, Party.Bus, member, arguments));

    public Task AnswerOldestAsync(Party party)
    {
        DBusMessage call = party.Unanswered[0];
        party.Unanswered.RemoveAt(0);
        return SendAsync(party, call.CreateReturn("done"));
    }

    /// <summary>Each bus has its own wording for errors, and its own serials.</summary>
    private static string Describe(DBusMessage message)
    {
        DBusMessage shown = message.Type == DBusMessageType.Error || message.Handles.Count > 0 ? message.WithBody() : message;
        string text = $"{(message.Sender == Party.Bus ? shown with { Serial = 0 } : shown)} with {message.Handles.Count} descriptors";
        message.Dispose();
        return text.Length > 500 ? text[..500] : text;
    }

    [GeneratedRegex(@":1\.\d+")]
    private static partial Regex UniqueName();

    private async Task NoteDepartureAsync(Party party)
    {
        Parties.Remove(party);
        await Eventually.HoldsAsync(async () =>
            await new DBusDaemonProxy(usher).NameHasOwnerAsync(party.Name) ? "It is still there." : null
        );
    }

    private async Task NoteAsync(Party actor, string action)
    {
        Write($"{actor.Name} {action}");
        foreach (Party party in Parties.OrderBy(party => party != actor).ToList())
        {
            if (await party.ReceiveAsync() is { } messages)
            {
                messages.ForEach(message => Write($"  {party.Name} gets {Describe(message)}"));
            }
            else
            {
                Write($"  {party.Name} is dropped");
                await NoteDepartureAsync(party);
            }
        }
    }

    private void Write(string line) =>
        _transcript.Add(UniqueName().Replace(line, name => _aliases.GetValueOrDefault(name.Value, "stranger")));
}
