using System.Diagnostics.CodeAnalysis;
using Attributes = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace DBusGen.Desktop.Protocol;

/// <summary>A secret as it travels. Its text form shows none of its bytes.</summary>
/// <param name="Session">The session whose key it is under.</param>
/// <param name="Parameters">The initialization vector.</param>
/// <param name="Value">The encrypted bytes.</param>
/// <param name="ContentType">The MIME type of the plain bytes.</param>
[DBusStruct]
public sealed record SecretEnvelope(ObjectPath Session, byte[] Parameters, byte[] Value, string ContentType);

/// <summary>The interface behind <see cref="SecretStore"/>. A prompt of <c>/</c> means that none is needed.</summary>
[DBusInterface("org.freedesktop.Secret.Service", Generate = DBusGenerate.Proxy)]
public interface ISecretService
{
    /// <summary>All keyrings.</summary>
    ObjectPath[] Collections { get; }

    /// <summary>Agrees on how secrets are encrypted on the bus.</summary>
    Task<(Variant Output, ObjectPath Session)> OpenSessionAsync(string algorithm, Variant input, DBusCallContext context = default);

    /// <summary>Makes a keyring.</summary>
    Task<(ObjectPath Collection, ObjectPath Prompt)> CreateCollectionAsync(
        IReadOnlyDictionary<string, Variant> properties,
        string aliasName,
        DBusCallContext context = default
    );

    /// <summary>Finds the items that have all these attributes, in every keyring.</summary>
    Task<(ObjectPath[] Unlocked, ObjectPath[] Locked)> SearchItemsAsync(Attributes attributes, DBusCallContext context = default);

    /// <summary>Unlocks items or keyrings.</summary>
    Task<(ObjectPath[] Unlocked, ObjectPath Prompt)> UnlockAsync(ObjectPath[] objects, DBusCallContext context = default);

    /// <summary>Locks items or keyrings.</summary>
    Task<(ObjectPath[] Locked, ObjectPath Prompt)> LockAsync(ObjectPath[] objects, DBusCallContext context = default);

    /// <summary>Finds the keyring that has an alias, or gives <c>/</c>.</summary>
    Task<ObjectPath> ReadAliasAsync(string name, DBusCallContext context = default);
}

/// <summary>A keyring.</summary>
[DBusInterface("org.freedesktop.Secret.Collection", Generate = DBusGenerate.Proxy)]
[SuppressMessage("Naming", "CA1711", Justification = "That is its name on the bus.")]
public interface ISecretCollection
{
    /// <summary>Its items.</summary>
    ObjectPath[] Items { get; }

    /// <summary>What the user sees.</summary>
    string Label { get; set; }

    /// <summary>Whether it must be unlocked first.</summary>
    bool Locked { get; }

    /// <summary>Finds its items that have all these attributes.</summary>
    Task<ObjectPath[]> SearchItemsAsync(Attributes attributes, DBusCallContext context = default);

    /// <summary>
    /// Adds an item, or replaces one that has the same attributes. To GNOME Keyring, further attributes make no difference.
    /// </summary>
    Task<(ObjectPath Item, ObjectPath Prompt)> CreateItemAsync(
        IReadOnlyDictionary<string, Variant> properties,
        SecretEnvelope secret,
        bool replace,
        DBusCallContext context = default
    );

    /// <summary>Deletes the keyring, and returns a prompt.</summary>
    Task<ObjectPath> DeleteAsync(DBusCallContext context = default);
}

/// <summary>One secret, with what it is found by.</summary>
[DBusInterface("org.freedesktop.Secret.Item", Generate = DBusGenerate.Proxy)]
public interface ISecretItem
{
    /// <summary>What it is found by. They are not secret.</summary>
    Attributes Attributes { get; set; }

    /// <summary>What the user sees.</summary>
    string Label { get; set; }

    /// <summary>Whether it must be unlocked first.</summary>
    bool Locked { get; }

    /// <summary>When it was made, in seconds since 1970.</summary>
    ulong Created { get; }

    /// <summary>When it was last changed, in seconds since 1970.</summary>
    ulong Modified { get; }

    /// <summary>Reads the secret.</summary>
    Task<SecretEnvelope> GetSecretAsync(ObjectPath session, DBusCallContext context = default);

    /// <summary>Changes the secret.</summary>
    Task SetSecretAsync(SecretEnvelope secret, DBusCallContext context = default);

    /// <summary>Deletes the item, and returns a prompt.</summary>
    Task<ObjectPath> DeleteAsync(DBusCallContext context = default);
}

/// <summary>An agreed key.</summary>
[DBusInterface("org.freedesktop.Secret.Session", Generate = DBusGenerate.Proxy)]
public interface ISecretSession
{
    /// <summary>Makes the service forget the key.</summary>
    Task CloseAsync(DBusCallContext context = default);
}

/// <summary>A question that the service must ask the user before it goes on.</summary>
[DBusInterface("org.freedesktop.Secret.Prompt", Generate = DBusGenerate.Proxy)]
public interface ISecretPrompt
{
    /// <summary>Shows it.</summary>
    Task PromptAsync(string windowId, DBusCallContext context = default);

    /// <summary>Takes it away. GNOME Keyring crashes if its dialog is open.</summary>
    Task DismissAsync(DBusCallContext context = default);

    /// <summary>Whether it was dismissed, and otherwise the result of the method that needed it.</summary>
    event Action<bool, Variant> Completed;
}
