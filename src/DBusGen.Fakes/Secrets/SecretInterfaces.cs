using DBusGen.Desktop.Protocol;
using Attributes = System.Collections.Generic.IReadOnlyDictionary<string, string>;
using PropertyValues = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.SecretWire;

[DBusInterface(SecretNames.Service, Generate = DBusGenerate.Stub)]
internal interface IServiceObject
{
    ObjectPath[] Collections { get; }

    (Variant Output, ObjectPath Session) OpenSession(string algorithm, Variant input, DBusCallContext context);

    (ObjectPath Collection, ObjectPath Prompt) CreateCollection(PropertyValues properties, string aliasName, DBusCallContext context);

    (ObjectPath[] Unlocked, ObjectPath[] Locked) SearchItems(Attributes attributes);

    (ObjectPath[] Unlocked, ObjectPath Prompt) Unlock(ObjectPath[] objects, DBusCallContext context);

    (ObjectPath[] Locked, ObjectPath Prompt) Lock(ObjectPath[] objects);

    Dictionary<ObjectPath, SecretEnvelope> GetSecrets(ObjectPath[] items, ObjectPath session, DBusCallContext context);

    ObjectPath ReadAlias(string name);

    event Action<ObjectPath> CollectionCreated;

    event Action<ObjectPath> CollectionDeleted;

    event Action<ObjectPath> CollectionChanged;
}

[DBusInterface(SecretNames.Collection, Generate = DBusGenerate.Stub)]
internal interface ICollectionObject
{
    ObjectPath[] Items { get; }

    string Label { get; set; }

    bool Locked { get; }

    ulong? Created { get; }

    ObjectPath[] SearchItems(Attributes attributes);

    (ObjectPath Item, ObjectPath Prompt) CreateItem(
        PropertyValues properties,
        SecretEnvelope secret,
        bool replace,
        DBusCallContext context
    );

    ObjectPath Delete();

    event Action<ObjectPath> ItemCreated;

    event Action<ObjectPath> ItemDeleted;

    event Action<ObjectPath> ItemChanged;
}

[DBusInterface(SecretNames.Item, Generate = DBusGenerate.Stub)]
internal interface IItemObject
{
    Attributes Attributes { get; set; }

    string Label { get; set; }

    bool Locked { get; }

    ulong Created { get; }

    ulong Modified { get; }

    SecretEnvelope GetSecret(ObjectPath session, DBusCallContext context);

    void SetSecret(SecretEnvelope secret, DBusCallContext context);

    ObjectPath Delete(DBusCallContext context);
}

[DBusInterface("org.freedesktop.Secret.Session", Generate = DBusGenerate.Stub)]
internal interface ISessionObject
{
    void Close(DBusCallContext context);
}

[DBusInterface(SecretNames.Prompt, Generate = DBusGenerate.Stub)]
internal interface IPromptObject
{
    void Prompt(string windowId, DBusCallContext context);

    void Dismiss(DBusCallContext context);

    event Action<bool, Variant> Completed;
}
