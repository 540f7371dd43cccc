using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Collects what an element says about itself.</summary>
internal static class NotesReader
{
    private static readonly string[] DocAnnotations =
    [
        "org.gtk.GDBus.DocString.Short",
        "org.gtk.GDBus.DocString",
        "org.freedesktop.DBus.DocString",
        "org.freedesktop.DBus.Description",
    ];

    /// <param name="element">An interface, member, argument or named type.</param>
    /// <param name="commentText">What a gtk-doc comment says about it.</param>
    public static SourceNotes Read(Element element, string? commentText = null)
    {
        if (commentText is null && element.Content.Count == 0)
        {
            return SourceNotes.None;
        }

        EquatableArray<AnnotationModel> annotations =
        [
            .. element
                .ChildrenNamed("annotation")
                .Where(child => child["name"] is not null)
                .Select(child => new AnnotationModel(
                    child["name"]!,
                    child.Attributes.TryGetValue("value", out string? value) ? value : ""
                )),
        ];
        string? documentation = DocText.Join([
            commentText,
            .. DocAnnotations
                .SelectMany(name => annotations.Where(annotation => annotation.Name == name))
                .Select(annotation => DocText.FromGtkDoc(annotation.Value)),
            .. element.Children.Where(child => child.Name is "doc:doc" or "tp:docstring" or "dox:d").Select(DocText.FromElement),
        ]);
        var notes = new SourceNotes(documentation, annotations);
        var deprecation = element.ChildrenNamed("tp:deprecated").FirstOrDefault();
        return notes with
        {
            IsDeprecated = deprecation is not null || notes.Keyword(AnnotationModel.Deprecated) == "TRUE",
            DeprecationMessage = deprecation is null ? null : DocText.FromElement(deprecation)?.Replace("\n\n", " ").Replace('\n', ' '),
        };
    }
}
