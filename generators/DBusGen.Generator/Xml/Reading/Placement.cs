using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Finds the format's own elements where they mean nothing, as after a tag that was closed too early or too late.</summary>
internal static class Placement
{
    public static void Check(Element parent, List<XmlProblem> problems)
    {
        foreach (var child in parent.Children)
        {
            if (HomeOf(child, parent) is { } home)
            {
                problems.Add(
                    new(
                        XmlRule.Misplaced,
                        child.Place,
                        $"The <{child.Name}> {XmlProblem.Quote(child["name"] ?? "")} is left out because it is inside <{parent.Name}>. Move it into {home}."
                    )
                );
            }
            else if (child.Name is "node" or "interface" || MemberReader.KindOf(child) is not null)
            {
                Check(child, problems);
            }
        }
    }

    /// <summary>Where the element belongs, or null if it is there already or nothing is lost.</summary>
    private static string? HomeOf(Element child, Element parent) =>
        child.Name switch
        {
            "interface" or "node" when parent.Name == "interface" || MemberReader.KindOf(parent) is not null => "a <node>",
            "method" or "property" or "signal" when parent.Name == "node" || MemberReader.KindOf(parent) is not null => "an <interface>",
            "arg" when parent.Name == "interface" => "a <method> or <signal>",
            _ => null,
        };
}
