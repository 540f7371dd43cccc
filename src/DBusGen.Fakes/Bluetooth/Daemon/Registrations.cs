namespace DBusGen.Fakes.BlueZWire;

/// <summary>
/// The advertisements or applications that programs have registered with an adapter. BlueZ reads each from its program before it
/// replies, and ends it when the program leaves.
/// </summary>
/// <param name="tree">The objects of this run.</param>
/// <param name="readAsync">Reads what is registered, or throws BlueZ's error.</param>
internal sealed class Registrations(ObjectTree tree, Func<Client, ObjectPath, Task<IRegistered>> readAsync)
{
    /// <summary>How long BlueZ waits for a program's objects, which is the default of libdbus.</summary>
    public static readonly TimeSpan LongestReading = TimeSpan.FromSeconds(25);

    private readonly List<Entry> _entries = [];

    public int Count => _entries.Count;

    public void Register(Call call)
    {
        if (Find(call) is not null)
        {
            throw BlueZErrors.AlreadyExists;
        }

        var entry = new Entry(call.Client.Name, call.Arguments[0].GetObjectPath());
        _entries.Add(entry);
        _ = CompleteAsync(call, entry);
        call.Client.WhenGone(() => End(entry, isByBlueZ: false));
    }

    public void Unregister(Call call)
    {
        End(Find(call) ?? throw BlueZErrors.DoesNotExist, isByBlueZ: false);
        call.Reply();
    }

    public void Close() => Array.ForEach([.. _entries], entry => End(entry, isByBlueZ: true));

    private Entry? Find(Call call) =>
        _entries.Find(entry => entry.Owner == call.Client.Name && entry.Path == call.Arguments[0].GetObjectPath());

    private void End(Entry entry, bool isByBlueZ)
    {
        if (_entries.Remove(entry))
        {
            entry.Registered?.End(isByBlueZ);
        }
    }

    private async Task CompleteAsync(Call call, Entry entry)
    {
        try
        {
            IRegistered registered = await readAsync(call.Client, entry.Path).ConfigureAwait(false);
            lock (tree.Gate)
            {
                if (!_entries.Contains(entry))
                {
                    registered.End(isByBlueZ: false);
                    throw BlueZErrors.Failed("It was unregistered meanwhile");
                }

                entry.Registered = registered;
                registered.Start();
                call.Reply();
            }
        }
        catch (DBusException error)
        {
            lock (tree.Gate)
            {
                _entries.Remove(entry);
                call.Fail(error);
            }
        }
    }

    private sealed class Entry(string owner, ObjectPath path)
    {
        public string Owner => owner;

        public ObjectPath Path => path;

        /// <summary>It is null while it is being read.</summary>
        public IRegistered? Registered { get; set; }
    }
}

/// <summary>An advertisement or application that has been read. Its members are called under the gate.</summary>
internal interface IRegistered
{
    void Start();

    /// <summary>It may come without <see cref="Start"/>.</summary>
    /// <param name="isByBlueZ">Whether the program did not ask for the end.</param>
    void End(bool isByBlueZ);
}
