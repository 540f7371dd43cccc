using DBusGen.Desktop.Protocol;

namespace DBusGen.Fakes.SecretWire;

internal sealed record SecretValue(byte[] Bytes, string ContentType);

internal sealed record ItemContent(string Label, IReadOnlyDictionary<string, string> Attributes, SecretValue Value);

/// <summary>An item. Members that are not on the bus expect the caller to hold the keyring's lock.</summary>
internal sealed class ItemObject(Keyring keyring, CollectionObject collection, ObjectPath path, ItemContent content) : IItemObject
{
    public ObjectPath Path => path;

    public ItemContent Content { get; private set; } = content;

    public bool Locked => collection.Locked;

    public ulong Created { get; } = keyring.Now;

    public ulong Modified { get; private set; } = keyring.Now;

    public IReadOnlyDictionary<string, string> Attributes
    {
        get => collection.IsUnread ? new Dictionary<string, string>() : ListAttributes();
        set => SetProperty(old => old with { Attributes = value });
    }

    public string Label
    {
        get => collection.IsUnread ? "" : Content.Label;
        set => SetProperty(old => old with { Label = value });
    }

    public SecretEnvelope GetSecret(ObjectPath session, DBusCallContext context)
    {
        lock (keyring.Gate)
        {
            SessionObject transfer = keyring.RequireSession(session, context.Sender);
            collection.RequireUnlocked();
            return transfer.Wrap(Content.Value);
        }
    }

    public void SetSecret(SecretEnvelope secret, DBusCallContext context)
    {
        lock (keyring.Gate)
        {
            collection.RequireUnlocked();
            SecretValue value = keyring.RequireSession(secret.Session, context.Sender).Unwrap(secret);
            Change(Content with { Value = value });
        }
    }

    public ObjectPath Delete(DBusCallContext context)
    {
        lock (keyring.Gate)
        {
            collection.RequireUnlocked();
            if (keyring.Kind == KeyringKind.KeePassXC)
            {
                return keyring.AddPrompt(new Formality(Remove), context);
            }

            Remove();
            return ObjectPath.Root;
        }

        Variant Remove()
        {
            collection.Remove(this);
            return "";
        }
    }

    public bool HasAll(IReadOnlyDictionary<string, string> attributes) =>
        attributes.All(wanted => Content.Attributes.GetValueOrDefault(wanted.Key) == wanted.Value);

    public bool HasExactly(IReadOnlyDictionary<string, string> attributes) =>
        Content.Attributes.Count == attributes.Count && HasAll(attributes);

    /// <summary>GNOME Keyring announces a replaced item as a created one.</summary>
    public void Replace(ItemContent replacement)
    {
        Change(replacement);
        keyring.Announce(collection.Path, SecretNames.Collection, nameof(ICollectionObject.ItemCreated), path);
    }

    public void AnnounceLocked(bool withContent)
    {
        Dictionary<string, Variant> changed = new() { [nameof(Locked)] = Locked };
        if (withContent)
        {
            changed[nameof(Label)] = Label;
            changed[nameof(Attributes)] = Variant.Create(Attributes);
        }

        keyring.AnnounceProperties(path, SecretNames.Item, changed);
    }

    private IReadOnlyDictionary<string, string> ListAttributes()
    {
        if (keyring.Kind != KeyringKind.KeePassXC)
        {
            return Content.Attributes;
        }

        Dictionary<string, string> listed = new(Content.Attributes) { ["Uuid"] = path.Name, ["Path"] = $"/{Content.Label}" };
        listed.TryAdd("Title", Content.Label);
        Array.ForEach(["UserName", "URL", "Notes"], field => listed.TryAdd(field, ""));
        if (listed.ContainsKey("otp"))
        {
            listed["TOTP"] = $"{keyring.Now / 30 % 1_000_000:D6}";
        }

        return listed;
    }

    // The runtime announces the property itself.
    private void SetProperty(Func<ItemContent, ItemContent> change)
    {
        lock (keyring.Gate)
        {
            collection.RequireUnlocked();
            Change(change(Content));
            collection.AnnounceChangeOf(this);
        }
    }

    private void Change(ItemContent changed)
    {
        Content = changed;
        Modified = keyring.Now;

        // Times are in whole seconds, so only the order can say which of two quick changes was later.
        if (collection.Entries.Remove(this))
        {
            collection.Entries.Insert(0, this);
        }
    }
}
