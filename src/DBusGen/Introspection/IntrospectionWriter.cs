using System.Collections.Immutable;
using System.Text;
using System.Xml;

namespace DBusGen.Introspection;

/// <summary>Writes the model as an indented document.</summary>
internal sealed class IntrospectionWriter(XmlWriter writer)
{
    private const string DocumentType = """
        <!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
         "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">

        """;

    public static string Write(IntrospectionNode node)
    {
        var text = new StringBuilder(DocumentType);
        using (
            var writer = XmlWriter.Create(
                text,
                new XmlWriterSettings
                {
                    Indent = true,
                    NewLineChars = "\n",
                    OmitXmlDeclaration = true,
                }
            )
        )
        {
            new IntrospectionWriter(writer).WriteNode(node);
        }

        return text.Append('\n').ToString();
    }

    private void WriteNode(IntrospectionNode node)
    {
        Start("node", node.Name);
        foreach (var @interface in node.Interfaces)
        {
            WriteInterface(@interface);
        }

        foreach (var child in node.Children)
        {
            WriteNode(child);
        }

        writer.WriteEndElement();
    }

    private void WriteInterface(IntrospectionInterface @interface)
    {
        Start("interface", @interface.Name);
        foreach (var method in @interface.Methods)
        {
            Start("method", method.Name);
            WriteArguments(method.InArguments, "in");
            WriteArguments(method.OutArguments, "out");
            End(method.Annotations);
        }

        foreach (var signal in @interface.Signals)
        {
            Start("signal", signal.Name);
            WriteArguments(signal.Arguments, direction: null);
            End(signal.Annotations);
        }

        foreach (var property in @interface.Properties)
        {
            Start("property", property.Name);
            writer.WriteAttributeString("type", property.Signature);
            writer.WriteAttributeString(
                "access",
                property.Access switch
                {
                    IntrospectionAccess.Read => "read",
                    IntrospectionAccess.Write => "write",
                    _ => "readwrite",
                }
            );
            End(property.Annotations);
        }

        End(@interface.Annotations);
    }

    private void WriteArguments(ImmutableArray<IntrospectionArgument> arguments, string? direction)
    {
        foreach (var argument in arguments)
        {
            Start("arg", argument.Name);
            writer.WriteAttributeString("type", argument.Signature);
            if (direction is not null)
            {
                writer.WriteAttributeString("direction", direction);
            }

            End(argument.Annotations);
        }
    }

    private void Start(string element, string? name)
    {
        writer.WriteStartElement(element);
        if (name is not null)
        {
            writer.WriteAttributeString("name", name);
        }
    }

    private void End(ImmutableArray<IntrospectionAnnotation> annotations)
    {
        foreach (var annotation in annotations)
        {
            Start("annotation", annotation.Name);
            writer.WriteAttributeString("value", annotation.Value);
            writer.WriteEndElement();
        }

        writer.WriteEndElement();
    }
}
