using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>An XML element.</summary>
/// <param name="name">Bare for D-Bus's own elements; else with a fixed prefix for its vocabulary, whatever the file calls that.</param>
/// <param name="place">The start of its name.</param>
internal sealed class Element(string name, Place place)
{
    public string Name => name;

    public string LocalName => name.Remove(0, name.IndexOf(':') + 1);

    public Place Place => place;

    public Dictionary<string, string> Attributes { get; } = [];

    /// <summary>Child elements and strings, in document order.</summary>
    public List<object> Content { get; } = [];

    /// <summary>The comments between the previous tag and this element.</summary>
    public IReadOnlyList<string> Comments { get; init; } = [];

    public IEnumerable<Element> Children => Content.OfType<Element>();

    /// <summary>An attribute without surrounding white space, or null if it is absent or blank.</summary>
    public string? this[string attribute] =>
        Attributes.TryGetValue(attribute, out string? value) && value.Trim() is { Length: > 0 } trimmed ? trimmed : null;

    public IEnumerable<Element> ChildrenNamed(string childName) => Children.Where(child => child.Name == childName);
}
