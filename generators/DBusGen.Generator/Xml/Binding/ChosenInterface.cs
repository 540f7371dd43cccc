using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>An interface to generate, merged from all the items that describe it for one namespace.</summary>
internal sealed class ChosenInterface(SourceInterface source, IReadOnlyList<XmlItem> items, string? chosenName)
{
    public SourceInterface Source => source;

    /// <summary>The item whose output holds the interface.</summary>
    public XmlItem Owner => items[0];

    public IReadOnlyList<XmlOptions> Options { get; } = [.. items.Select(item => item.Options).Distinct()];

    /// <summary>The name that the user gave it.</summary>
    public string? ChosenName => chosenName;

    public string Namespace { get; } = TypeNamer.NamespaceOf(source.Name, items[0].Options);

    public bool IsPublic => Options.Any(options => options.IsPublic);

    public GeneratedClasses Generate => Options.Aggregate(GeneratedClasses.None, (classes, options) => classes | options.Generate);
}
