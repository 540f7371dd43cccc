using System.Globalization;
using DBusGen.Desktop.Protocol;

namespace DBusGen.Fakes.SecretWire;

/// <summary>A collection. Members that are not on the bus expect the caller to hold the keyring's lock.</summary>
internal sealed class CollectionObject(Keyring keyring, ObjectPath path, string label) : ICollectionObject
{
    private readonly ulong _created = keyring.Now;
    private volatile string _label = label;
    private volatile bool _isLocked;
    private int _lastNumber;

    // The keyring sends the signals, so these are only declared.
    event Action<ObjectPath> ICollectionObject.ItemCreated
    {
        add { }
        remove { }
    }

    event Action<ObjectPath> ICollectionObject.ItemDeleted
    {
        add { }
        remove { }
    }

    event Action<ObjectPath> ICollectionObject.ItemChanged
    {
        add { }
        remove { }
    }

    public ObjectPath Path => path;

    /// <summary>Its items, the newest first.</summary>
    public List<ItemObject> Entries { get; } = [];

    public bool IsTemporary => keyring.Kind == KeyringKind.GnomeKeyring && path.Name == SecretNames.SessionAlias;

    /// <summary>Whether it has been locked ever since the service started, which then knows neither labels nor attributes.</summary>
    public bool IsUnread { get; private set; }

    public bool Locked => _isLocked;

    /// <summary>KeePassXC keeps it inside the database.</summary>
    public ulong? Created => Locked && keyring.Kind == KeyringKind.KeePassXC ? null : _created;

    public ObjectPath[] Items => SearchItems(new Dictionary<string, string>());

    public string Label
    {
        get => _label;
        set
        {
            lock (keyring.Gate)
            {
                RequireUnlocked();
                _label = value;
                AnnounceChange();
            }
        }
    }

    public ObjectPath[] SearchItems(IReadOnlyDictionary<string, string> attributes)
    {
        lock (keyring.Gate)
        {
            return [.. Find(attributes).Select(item => item.Path)];
        }
    }

    public IEnumerable<ItemObject> Find(IReadOnlyDictionary<string, string> attributes)
    {
        IEnumerable<ItemObject> found = Entries.Where(item => item.HasAll(attributes));
        if (keyring.Kind != KeyringKind.KeePassXC)
        {
            return found;
        }

        return Locked ? [] : found.Reverse();
    }

    public (ObjectPath Item, ObjectPath Prompt) CreateItem(
        IReadOnlyDictionary<string, Variant> properties,
        SecretEnvelope secret,
        bool replace,
        DBusCallContext context
    )
    {
        string itemLabel = NewProperties.ReadLabel(properties, SecretNames.Item);
        IReadOnlyDictionary<string, string> attributes = NewProperties.ReadAttributes(properties);
        lock (keyring.Gate)
        {
            RequireUnlocked();
            SecretValue value = keyring.RequireSession(secret.Session, context.Sender).Unwrap(secret);

            // As on GNOME Keyring, further attributes do not save an item from being replaced.
            ItemObject? replaced = replace ? Entries.Find(item => item.HasAll(attributes)) : null;
            var content = new ItemContent(itemLabel, attributes, value);
            return keyring.Kind == KeyringKind.KeePassXC
                ? (ObjectPath.Root, keyring.AddPrompt(new Formality(() => Put(content, replaced).Path), context))
                : (Put(content, replaced).Path, ObjectPath.Root);
        }
    }

    public ObjectPath Delete()
    {
        lock (keyring.Gate)
        {
            keyring.RemoveCollection(this);
            return ObjectPath.Root;
        }
    }

    public ItemObject Put(ItemContent content, ItemObject? replaced)
    {
        if (replaced is not null)
        {
            replaced.Replace(content);
            return replaced;
        }

        var item = new ItemObject(keyring, this, path.Append($"{++_lastNumber}"), content);
        Entries.Insert(0, item);
        AnnounceItems(nameof(ICollectionObject.ItemCreated), item);
        return item;
    }

    public void Remove(ItemObject item)
    {
        Entries.Remove(item);
        AnnounceItems(nameof(ICollectionObject.ItemDeleted), item);
    }

    public void RequireUnlocked()
    {
        if (Locked)
        {
            throw new DBusException(SecretNames.IsLocked, $"The collection {path} is locked.");
        }
    }

    /// <summary>A temporary collection has no password, and so is never locked.</summary>
    public void SetLocked(bool isLocked)
    {
        if (IsTemporary || isLocked == _isLocked)
        {
            return;
        }

        bool wasUnread = IsUnread;
        _isLocked = isLocked;
        IsUnread = false;
        Entries.ForEach(AnnounceChangeOf);
        AnnounceChange();
        Entries.ForEach(item => item.AnnounceLocked(withContent: wasUnread));
        keyring.AnnounceProperties(path, SecretNames.Collection, new() { [nameof(Locked)] = isLocked });
    }

    /// <summary>Becomes what a new process finds on disk. That may give a deleted item's path to a new one.</summary>
    public void Reload()
    {
        _isLocked = true;
        IsUnread = true;
        _lastNumber = Entries.Select(item => int.Parse(item.Path.Name, CultureInfo.InvariantCulture)).DefaultIfEmpty().Max();
    }

    public void AnnounceChangeOf(ItemObject item) =>
        keyring.Announce(path, SecretNames.Collection, nameof(ICollectionObject.ItemChanged), item.Path);

    private void AnnounceChange() =>
        keyring.Announce(SecretNames.Root, SecretNames.Service, nameof(IServiceObject.CollectionChanged), path);

    private void AnnounceItems(string signal, ItemObject subject)
    {
        keyring.Announce(path, SecretNames.Collection, signal, subject.Path);
        keyring.AnnounceProperties(path, SecretNames.Collection, new() { [nameof(Items)] = Variant.Create(Items) });
    }
}
