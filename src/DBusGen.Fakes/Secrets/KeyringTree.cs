namespace DBusGen.Fakes.SecretWire;

/// <summary>Says which object of a keyring is at which path.</summary>
internal sealed class KeyringTree(Keyring keyring)
{
    public IEnumerable<DBusStubBase>? Resolve(ObjectPath path)
    {
        lock (keyring.Gate)
        {
            return FindStub(path) is { } stub ? [stub] : null;
        }
    }

    public IEnumerable<string> ListChildren(ObjectPath parent)
    {
        lock (keyring.Gate)
        {
            ObjectPath[] paths =
            [
                .. keyring.Collections.Select(collection => collection.Path),
                .. keyring.Items.Select(item => item.Path),
                .. keyring.Sessions.Select(session => session.Path),
                .. keyring.Prompts.Select(prompt => prompt.Path),
            ];
            IEnumerable<ObjectPath> below = paths.Where(path => path != parent && path.IsWithin(parent));
            return [.. below.Select(path => path.Value[(parent.Value.Length + 1)..].Split('/')[0]).Distinct()];
        }
    }

    private DBusStubBase? FindStub(ObjectPath path)
    {
        if (path == SecretNames.Root)
        {
            return new ServiceObjectStub(new ServiceObject(keyring));
        }

        if (keyring.FindCollection(path) is { } collection)
        {
            return new CollectionObjectStub(collection);
        }

        if (keyring.FindItem(path) is { } item)
        {
            return new ItemObjectStub(item);
        }

        if (keyring.Sessions.Find(session => session.Path == path) is { } session)
        {
            return new SessionObjectStub(session);
        }

        return keyring.Prompts.Find(prompt => prompt.Path == path) is { } prompt ? new PromptObjectStub(prompt) : null;
    }
}
