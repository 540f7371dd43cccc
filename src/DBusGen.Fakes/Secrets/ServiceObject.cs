using DBusGen.Desktop.Protocol;

namespace DBusGen.Fakes.SecretWire;

internal sealed class ServiceObject(Keyring keyring) : IServiceObject
{
    // The keyring sends the signals, so these are only declared.
    event Action<ObjectPath> IServiceObject.CollectionCreated
    {
        add { }
        remove { }
    }

    event Action<ObjectPath> IServiceObject.CollectionDeleted
    {
        add { }
        remove { }
    }

    event Action<ObjectPath> IServiceObject.CollectionChanged
    {
        add { }
        remove { }
    }

    public ObjectPath[] Collections
    {
        get
        {
            lock (keyring.Gate)
            {
                return [.. keyring.Collections.Select(collection => collection.Path)];
            }
        }
    }

    public (Variant Output, ObjectPath Session) OpenSession(string algorithm, Variant input, DBusCallContext context)
    {
        (Variant output, byte[]? key) = KeyExchange.Answer(algorithm, input, keyring.Kind);
        lock (keyring.Gate)
        {
            var session = new SessionObject(keyring, keyring.NewPath("session"), context.Sender, key);
            keyring.Sessions.Add(session);
            return (output, session.Path);
        }
    }

    public (ObjectPath Collection, ObjectPath Prompt) CreateCollection(
        IReadOnlyDictionary<string, Variant> properties,
        string aliasName,
        DBusCallContext context
    )
    {
        // GNOME Keyring has no other, so a program that needs one fails for many of its users.
        if (keyring.Kind == KeyringKind.GnomeKeyring && aliasName is not ("" or SecretNames.DefaultAlias))
        {
            throw new DBusException(DBusErrors.NotSupported, $"A new collection can have the alias 'default', but not '{aliasName}'.");
        }

        string label = NewProperties.ReadLabel(properties, SecretNames.Collection);
        return (ObjectPath.Root, keyring.AddPrompt(new CreationQuestion(keyring, label, aliasName), context));
    }

    public (ObjectPath[] Unlocked, ObjectPath[] Locked) SearchItems(IReadOnlyDictionary<string, string> attributes)
    {
        lock (keyring.Gate)
        {
            var byLocked = keyring
                .Collections.SelectMany(collection => collection.Find(attributes))
                .ToLookup(item => item.Locked, item => item.Path);
            return ([.. byLocked[false]], [.. byLocked[true]]);
        }
    }

    public (ObjectPath[] Unlocked, ObjectPath Prompt) Unlock(ObjectPath[] objects, DBusCallContext context)
    {
        ILookup<bool?, ObjectPath> byLocked;
        lock (keyring.Gate)
        {
            byLocked = objects.ToLookup(path => keyring.FindCollectionAround(path)?.Locked);
        }

        ObjectPath[] locked = [.. byLocked[true]];
        ObjectPath prompt = locked.Length == 0 ? ObjectPath.Root : keyring.AddPrompt(new UnlockQuestion(keyring, locked), context);
        return ([.. byLocked[false]], prompt);
    }

    public (ObjectPath[] Locked, ObjectPath Prompt) Lock(ObjectPath[] objects)
    {
        lock (keyring.Gate)
        {
            ObjectPath[] known = Array.FindAll(objects, path => keyring.FindCollectionAround(path) is not null);
            foreach (ObjectPath path in known)
            {
                keyring.FindCollectionAround(path)!.SetLocked(true);
            }

            return (known, ObjectPath.Root);
        }
    }

    public Dictionary<ObjectPath, SecretEnvelope> GetSecrets(ObjectPath[] items, ObjectPath session, DBusCallContext context)
    {
        lock (keyring.Gate)
        {
            SessionObject transfer = keyring.RequireSession(session, context.Sender);
            Dictionary<ObjectPath, SecretEnvelope> secrets = [];
            foreach (ObjectPath path in items)
            {
                if (keyring.FindItem(path) is { Locked: false } item)
                {
                    secrets[path] = transfer.Wrap(item.Content.Value);
                }
            }

            return secrets;
        }
    }

    public ObjectPath ReadAlias(string name)
    {
        lock (keyring.Gate)
        {
            return keyring.FindByAlias(name)?.Path ?? ObjectPath.Root;
        }
    }
}
