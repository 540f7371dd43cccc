namespace DBusGen.Fakes.SecretWire;

/// <summary>What a prompt asks the user. Its members expect the caller to hold the keyring's lock.</summary>
internal interface IQuestion
{
    /// <summary>Whether what it asks for has come about in another way.</summary>
    bool IsNeedless { get; }

    /// <summary>The result of a dismissed prompt, which has the same type as any other.</summary>
    Variant EmptyResult { get; }

    /// <summary>Does what the user has agreed to, and gives the prompt's result.</summary>
    Variant Grant();
}

internal sealed class UnlockQuestion(Keyring keyring, ObjectPath[] objects) : IQuestion
{
    public bool IsNeedless => !Collections.Any(collection => collection.Locked);

    public Variant EmptyResult => Variant.Create(Array.Empty<ObjectPath>());

    private IEnumerable<CollectionObject> Collections => objects.Select(keyring.FindCollectionAround).OfType<CollectionObject>();

    public Variant Grant()
    {
        keyring.Unlock(Collections);
        return Variant.Create(objects);
    }
}

internal sealed class CreationQuestion(Keyring keyring, string label, string alias) : IQuestion
{
    public bool IsNeedless => false;

    public Variant EmptyResult => ObjectPath.Root;

    public Variant Grant()
    {
        CollectionObject collection = keyring.AddCollection(alias == SecretNames.SessionAlias ? alias : "keyring", label);
        if (alias == SecretNames.DefaultAlias)
        {
            keyring.Default = collection;
        }

        return collection.Path;
    }
}

/// <summary>A prompt that only finishes a call, and asks the user nothing.</summary>
internal sealed class Formality(Func<Variant> finish) : IQuestion
{
    public bool IsNeedless => true;

    public Variant EmptyResult => "";

    public Variant Grant() => finish();
}
