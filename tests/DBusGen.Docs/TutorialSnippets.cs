using System.ComponentModel;
using DBusGen.Testing;

namespace DBusGen.Docs.Tutorial;

// begin-snippet: tutorial-hostname
[DBusInterface("org.freedesktop.hostname1", DefaultService = "org.freedesktop.hostname1", DefaultPath = "/org/freedesktop/hostname1")]
public interface IHostname
{
    string Hostname { get; }
}

// end-snippet

// begin-snippet: tutorial-interface
[DBusInterface("org.example.Notes", DefaultService = "org.example.Notes", DefaultPath = "/org/example/Notes")]
public interface INotes
{
    event Action<Note> Added;

    uint Count { get; }

    Task<uint> AddAsync(string text);

    Task<Note> ReadAsync(uint number);
}

[DBusStruct]
public record Note(string Text, string Machine);

[DBusError("org.example.Notes.Error.NotFound")]
public sealed class NoteNotFoundException(string message) : Exception(message);

// end-snippet

// begin-snippet: tutorial-service
public sealed class Notebook(HostnameProxy host) : INotes, INotifyPropertyChanged
{
    private readonly List<Note> _notes = [];

    public event Action<Note>? Added;

    public event PropertyChangedEventHandler? PropertyChanged;

    public uint Count
    {
        get
        {
            lock (_notes)
            {
                return (uint)_notes.Count;
            }
        }
    }

    public async Task<uint> AddAsync(string text)
    {
        var note = new Note(text, await host.Properties.Hostname.GetAsync());
        uint number;
        lock (_notes)
        {
            _notes.Add(note);
            number = (uint)_notes.Count;
        }

        // Outside the lock, since announcing a change calls the getter.
        PropertyChanged?.Invoke(this, new(nameof(Count)));
        Added?.Invoke(note);
        return number;
    }

    public Task<Note> ReadAsync(uint number)
    {
        lock (_notes)
        {
            return number >= 1 && number <= _notes.Count
                ? Task.FromResult(_notes[(int)number - 1])
                : throw new NoteNotFoundException($"There is no note {number}.");
        }
    }
}

// end-snippet

// begin-snippet: tutorial-tests
public sealed class NotebookTests
{
    [Fact]
    public async Task ANoteIsAnnouncedWithItsMachine()
    {
        await using var bus = new InMemoryBus();
        NotesProxy notes = await StartAsync(bus);
        using var added = await notes.Signals.Added.SubscribeAsync();

        await notes.AddAsync("Buy tea");

        Assert.Equal(new Note("Buy tea", "pump-7"), await added.ReadAsync());
        Assert.Equal(1u, await notes.Properties.Count.GetAsync());
    }

    [Fact]
    public async Task AMissingNoteIsAnError()
    {
        await using var bus = new InMemoryBus();
        NotesProxy notes = await StartAsync(bus);

        await Assert.ThrowsAsync<NoteNotFoundException>(() => notes.ReadAsync(1));
    }

    private static async Task<NotesProxy> StartAsync(InMemoryBus bus)
    {
        var system = await bus.ConnectAsync();
        system.Export("/org/freedesktop/hostname1", new HostnameStub(new FakeHostname()));
        await system.RequestNameAsync("org.freedesktop.hostname1");

        var service = await bus.ConnectAsync();
        service.Export("/org/example/Notes", new NotesStub(new Notebook(new HostnameProxy(service))));
        await service.RequestNameAsync("org.example.Notes");
        return new NotesProxy(await bus.ConnectAsync());
    }

    private sealed class FakeHostname : IHostname
    {
        public string Hostname => "pump-7";
    }
}

// end-snippet

internal static class TutorialPrograms
{
    public static async Task FirstCallAsync()
    {
        // begin-snippet: tutorial-first-call
        await using var system = await DBusConnection.ConnectSystemAsync();
        var host = new HostnameProxy(system);
        Console.WriteLine(await host.Properties.Hostname.GetAsync());
        // end-snippet
    }

    public static async Task MainAsync(string[] args)
    {
        // begin-snippet: tutorial-main
        await using var session = await DBusConnection.ConnectSessionAsync();
        if (args is ["serve"])
        {
            await using var system = await DBusConnection.ConnectSystemAsync();
            using var export = session.Export("/org/example/Notes", new NotesStub(new Notebook(new HostnameProxy(system))));
            await session.RequestNameAsync("org.example.Notes");
            await session.Closed;
            return;
        }

        var notes = new NotesProxy(session);
        using var added = await notes.Signals.Added.SubscribeAsync();
        Console.WriteLine($"That is note {await notes.AddAsync(string.Join(' ', args))}. Waiting for more.");
        await foreach (Note note in added)
        {
            Console.WriteLine($"{note.Machine}: {note.Text}");
        }
        // end-snippet
    }
}

internal static class PageOpeners
{
    public static async Task ClientAsync(DBusConnection bus)
    {
        // begin-snippet: client-opening
        var player = new PlayerProxy(bus, "org.example.Player", "/org/example/Player");
        await player.SeekAsync(5);
        double volume = await player.Properties.Volume.GetAsync();
        using var seeks = await player.Signals.Seeked.SubscribeAsync(position => Console.WriteLine(position));
        // end-snippet
    }

    public static async Task ConnectAsync()
    {
        // begin-snippet: connection-opening
        await using var session = await DBusConnection.ConnectSessionAsync(); // the user's desktop
        await using var system = await DBusConnection.ConnectSystemAsync(new() { Reconnect = new() }); // the machine's services
        // end-snippet
    }
}
