using DBusGen.Fakes.DesktopShared;

namespace DBusGen.Fakes.SecretWire;

/// <summary>
/// All that the service holds. Its objects are resolved for each call and send their own signals, so no call into the runtime's exports
/// is ever made under <see cref="Gate"/>, which guards all of them. The methods here expect the caller to hold it.
/// </summary>
internal sealed class Keyring(TimeProvider clock, KeyringKind kind)
{
    private int _lastNumber;

    public KeyringKind Kind => kind;

    public Lock Gate { get; } = new();

    public DBusConnection? Connection { get; set; }

    public List<CollectionObject> Collections { get; } = [];

    public CollectionObject? Default { get; set; }

    public List<SessionObject> Sessions { get; } = [];

    public List<PromptObject> Prompts { get; } = [];

    public Arrivals<FakeSecretPrompt> ShownPrompts { get; } = new(nameof(FakeSecretService));

    public ulong Now => (ulong)Math.Max(clock.GetUtcNow().ToUnixTimeSeconds(), 0);

    public IEnumerable<ItemObject> Items => Collections.SelectMany(collection => collection.Entries);

    public ObjectPath NewPath(string folder) => $"{SecretNames.Root}/{folder}/{folder[0]}{++_lastNumber}";

    public CollectionObject? FindByAlias(string alias) =>
        alias switch
        {
            SecretNames.DefaultAlias => Default,
            SecretNames.LoginAlias or SecretNames.SessionAlias => Collections.Find(collection => collection.Path.Name == alias),
            _ => null,
        };

    public CollectionObject? FindCollection(ObjectPath path) =>
        path.Parent == $"{SecretNames.Root}/aliases" ? FindByAlias(path.Name) : Collections.Find(collection => collection.Path == path);

    /// <summary>Finds the collection that is at this path, or that an item there would be in.</summary>
    public CollectionObject? FindCollectionAround(ObjectPath path) =>
        FindCollection(path) ?? (path.Parent is { } parent ? FindCollection(parent) : null);

    public ItemObject? FindItem(ObjectPath path) =>
        path.Parent is { } parent ? FindCollection(parent)?.Entries.Find(item => item.Path.Name == path.Name) : null;

    public SessionObject RequireSession(ObjectPath path, string? caller) =>
        Sessions.Find(session => session.Path == path && session.Owner == caller)
        ?? throw new DBusException(SecretNames.NoSession, $"The caller has no session {path}.");

    public CollectionObject AddCollection(string name, string label)
    {
        ObjectPath parent = $"{SecretNames.Root}/collection";
        ObjectPath path = parent.AppendEscaped(name);
        for (int number = 1; FindCollection(path) is not null; number++)
        {
            path = parent.AppendEscaped($"{name}{number}");
        }

        var collection = new CollectionObject(this, path, label);
        Collections.Add(collection);
        AnnounceCollections(nameof(IServiceObject.CollectionCreated), collection);
        return collection;
    }

    public void AddTemporaryCollection()
    {
        if (kind == KeyringKind.GnomeKeyring)
        {
            AddCollection(SecretNames.SessionAlias, "");
        }
    }

    public ObjectPath AddPrompt(IQuestion question, DBusCallContext context)
    {
        PromptObject prompt;
        lock (Gate)
        {
            prompt = new PromptObject(this, NewPath("prompt"), context.Sender, question);
            Prompts.Add(prompt);
        }

        context.CallerGone.Register(prompt.Forget);
        return prompt.Path;
    }

    public void RemoveCollection(CollectionObject collection)
    {
        Collections.Remove(collection);
        if (Default == collection)
        {
            Default = null;
        }

        AnnounceCollections(nameof(IServiceObject.CollectionDeleted), collection);
    }

    /// <summary>Unlocks, and ends the prompts that have nothing left to ask.</summary>
    public void Unlock(IEnumerable<CollectionObject> collections)
    {
        foreach (CollectionObject collection in collections)
        {
            collection.SetLocked(false);
        }

        foreach (PromptObject prompt in Prompts.ToArray())
        {
            prompt.CompleteIfNeedless();
        }
    }

    /// <summary>Keeps only what is on disk, which is locked when the service next starts.</summary>
    public void EndRun()
    {
        Connection = null;
        Sessions.Clear();
        foreach (PromptObject prompt in Prompts.ToArray())
        {
            prompt.Forget();
        }

        Collections.RemoveAll(collection => collection.IsTemporary);
        Collections.ForEach(collection => collection.Reload());
        AddTemporaryCollection();
    }

    public void Announce(ObjectPath path, string interfaceName, string signal, ObjectPath subject) =>
        Connection.SendIfOpen(DBusMessage.CreateSignal(path, interfaceName, signal, subject));

    public void AnnounceProperties(ObjectPath path, string interfaceName, Dictionary<string, Variant> changed) =>
        Connection.SendIfOpen(
            DBusMessage.CreateSignal(
                path,
                "org.freedesktop.DBus.Properties",
                "PropertiesChanged",
                interfaceName,
                Variant.Create(changed),
                Array.Empty<string>()
            )
        );

    private void AnnounceCollections(string signal, CollectionObject subject)
    {
        ObjectPath[] paths = [.. Collections.Select(collection => collection.Path)];
        Announce(SecretNames.Root, SecretNames.Service, signal, subject.Path);
        AnnounceProperties(SecretNames.Root, SecretNames.Service, new() { [nameof(IServiceObject.Collections)] = Variant.Create(paths) });
    }
}
