using DBusGen.Desktop;
using DBusGen.Fakes.SecretWire;

namespace DBusGen.Fakes;

/// <summary>A copy of an entry of a <see cref="FakeSecretService"/>.</summary>
public sealed class FakeSecretItem
{
    internal FakeSecretItem(ItemContent content, bool isTemporary)
    {
        Label = content.Label;
        Attributes = new Dictionary<string, string>(content.Attributes);
        Secret = Secret.FromBytes(content.Value.Bytes, content.Value.ContentType);
        IsTemporary = isTemporary;
    }

    /// <summary>What the user sees in a keyring manager.</summary>
    public string Label { get; }

    /// <summary>What it is found by.</summary>
    public IReadOnlyDictionary<string, string> Attributes { get; }

    /// <summary>Its content.</summary>
    public Secret Secret { get; }

    /// <summary>Whether it is in the collection <c>session</c>, which is never locked and does not outlast the service.</summary>
    public bool IsTemporary { get; }

    /// <summary>Gives the label.</summary>
    public override string ToString() => Label;
}
