extern alias generator;
using System.Xml;
using DBusGen.Introspection;
using generator::DBusGen.Generator.Xml;
using generator::DBusGen.Generator.Xml.Binding;
using generator::DBusGen.Generator.Xml.Reading;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Fuzz;

/// <summary>The generator's XML front end with its emitters, and the runtime's introspection parser.</summary>
internal static class XmlTarget
{
    public const string Seed = """
        <?xml version="1.0" encoding="UTF-8"?>
        <!DOCTYPE node [<!ENTITY e "text">]>
        <node xmlns:tp="http://telepathy.freedesktop.org/wiki/DbusSpec#extensions-v0"><interface name="a.B">
        <tp:enum name="E" type="u"><tp:enumvalue suffix="X" value="1"/></tp:enum>
        <!-- M:
             @x: A number &e;
        -->
        <method name="M"><arg name="x" type="u" tp:type="E"/><arg type="a{s(iv)}" direction="out"/><annotation name="c.D" value="&e;"/></method>
        <property name="p-q" type="as" access="readwrite"/><signal name="S"><arg name="y" type="h"/></signal>
        </interface><node name="n"/></node>
        """;

    public static void Run(byte[] input)
    {
        XmlBindings bindings = XmlBinder.Bind([new XmlItem(DocumentReader.Read("fuzz.xml", input), XmlOptions.Default)]);
        foreach (var file in bindings.Units.SelectMany(XmlEmitter.Emit))
        {
            FuzzTarget.Require(!CSharpSyntaxTree.ParseText(file.Text).GetDiagnostics().Any(), "the generated code parses");
        }

        if (ParseOrNull(System.Text.Encoding.UTF8.GetString(input))?.ToXml() is { } xml)
        {
            FuzzTarget.Require(IntrospectionNode.Parse(xml).ToXml() == xml, "the introspection data survives");
        }
    }

    private static IntrospectionNode? ParseOrNull(string xml)
    {
        try
        {
            return IntrospectionNode.ParseLeniently(xml, out _);
        }
        catch (XmlException)
        {
            return null;
        }
    }
}
