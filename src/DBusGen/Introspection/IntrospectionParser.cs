using System.Xml;

namespace DBusGen.Introspection;

/// <summary>Reads untrusted introspection XML in one pass.</summary>
internal sealed class IntrospectionParser(XmlReader reader)
{
    // A dump of systemd's manager, among the largest in use, has about 170,000 characters and 5 levels.
    private const int MaxCharacters = 16 * 1024 * 1024;
    private const int MaxEntityCharacters = 1024 * 1024;
    private const int MaxDepth = 256;

    // A DTD can give every element thousands of default attributes, which no other limit counts.
    private const int MaxAttributes = 4 * 1024 * 1024;

    private int _attributes;

    private (int Line, int Column) Position => reader is IXmlLineInfo info ? (info.LineNumber, info.LinePosition) : default;

    public static IntrospectionNode Parse(string xml)
    {
        if (xml.Length > MaxCharacters)
        {
            throw Error($"The document is longer than the limit of {MaxCharacters} characters.", (1, 1));
        }

        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = null,
            MaxCharactersFromEntities = MaxEntityCharacters,
        };
        using var reader = XmlReader.Create(new StringReader(WithoutDeclaration(xml)), settings);
        var parser = new IntrospectionParser(reader);
        try
        {
            return parser.ReadDocument();
        }
        catch (XmlException exception) when (exception.LineNumber == 0)
        {
            var (line, column) = parser.Position;
            throw new XmlException(exception.Message, exception, Math.Max(line, 1), Math.Max(column, 1));
        }
    }

    // Services that keep their XML in a string literal often send a blank line before the declaration, which XML forbids.
    private static string WithoutDeclaration(string xml)
    {
        xml = xml.TrimStart('\uFEFF');
        int start = xml.Length - xml.AsSpan().TrimStart().Length;
        int end = xml.AsSpan(start).StartsWith("<?xml ", StringComparison.Ordinal)
            ? xml.IndexOf("?>", start, StringComparison.Ordinal) + 2
            : 0;
        return end <= start ? xml : string.Concat(xml[..end].Select(c => c is '\r' or '\n' ? c : ' ')) + xml[end..];
    }

    private static XmlException Error(string message, (int Line, int Column) at) => new(message, null, at.Line, at.Column);

    private static T Build<T>((int Line, int Column) at, Func<T> create)
    {
        try
        {
            return create();
        }
        catch (ArgumentException exception)
        {
            string suffix = new ArgumentException("", exception.ParamName).Message;
            throw Error(exception.Message[..^suffix.Length], at);
        }
    }

    private IntrospectionNode ReadDocument()
    {
        reader.MoveToContent();
        var root = reader.Name switch
        {
            "node" => ReadNode(),
            "interface" => new IntrospectionNode(interfaces: [ReadInterface()]),
            _ => throw Error($"The root element is {Require.Quote(reader.Name)}, not 'node' or 'interface'.", Position),
        };
        while (reader.Read())
        {
            // The reader refuses anything but comments and white space after the root.
        }

        return root;
    }

    private IntrospectionNode ReadNode()
    {
        var (at, name) = (Position, reader.GetAttribute("name"));
        List<IntrospectionInterface> interfaces = [];
        List<IntrospectionNode> children = [];
        foreach (string child in Children())
        {
            if (child == "interface")
            {
                interfaces.Add(ReadInterface());
            }
            else if (child == "node")
            {
                children.Add(ReadNode());
            }
        }

        return Build(at, () => new IntrospectionNode(name, interfaces, children));
    }

    private IntrospectionInterface ReadInterface()
    {
        var (at, name) = (Position, Attribute("name"));
        List<IntrospectionMethod> methods = [];
        List<IntrospectionSignal> signals = [];
        List<IntrospectionProperty> properties = [];
        var annotations = ReadContent(child =>
        {
            switch (child)
            {
                case "method":
                    methods.Add(ReadMethod());
                    break;
                case "signal":
                    signals.Add(ReadSignal());
                    break;
                case "property":
                    properties.Add(ReadProperty());
                    break;
            }
        });
        return Build(at, () => new IntrospectionInterface(name, methods, signals, properties, annotations));
    }

    private IntrospectionMethod ReadMethod()
    {
        var (at, name) = (Position, Attribute("name"));
        List<IntrospectionArgument> inArguments = [];
        List<IntrospectionArgument> outArguments = [];
        var annotations = ReadContent(child =>
        {
            if (child == "arg")
            {
                (Keyword("direction") == "OUT" ? outArguments : inArguments).Add(ReadArgument());
            }
        });
        return Build(at, () => new IntrospectionMethod(name, inArguments, outArguments, annotations));
    }

    private IntrospectionSignal ReadSignal()
    {
        var (at, name) = (Position, Attribute("name"));
        List<IntrospectionArgument> arguments = [];
        var annotations = ReadContent(child =>
        {
            if (child == "arg")
            {
                arguments.Add(ReadArgument());
            }
        });
        return Build(at, () => new IntrospectionSignal(name, arguments, annotations));
    }

    private IntrospectionProperty ReadProperty()
    {
        var (at, name, type) = (Position, Attribute("name"), Attribute("type"));
        var access = Keyword("access") switch
        {
            null or "" or "READ" => IntrospectionAccess.Read,
            "WRITE" => IntrospectionAccess.Write,
            "READWRITE" => IntrospectionAccess.ReadWrite,
            _ => throw Error($"The access {Require.Quote(Attribute("access"))} is not 'read', 'write' or 'readwrite'.", at),
        };
        var annotations = ReadContent();
        return Build(at, () => new IntrospectionProperty(name, type, access, annotations));
    }

    private IntrospectionArgument ReadArgument()
    {
        var (at, name, type) = (Position, reader.GetAttribute("name"), Attribute("type"));
        var annotations = ReadContent();
        return Build(at, () => new IntrospectionArgument(name, type, annotations));
    }

    /// <summary>Collects the current element's annotations, and hands its other children to <paramref name="readChild"/>.</summary>
    private List<IntrospectionAnnotation> ReadContent(Action<string>? readChild = null)
    {
        List<IntrospectionAnnotation> annotations = [];
        foreach (string child in Children())
        {
            if (child != "annotation")
            {
                readChild?.Invoke(child);
            }
            else if (reader.GetAttribute("name") is { } name)
            {
                annotations.Add(new IntrospectionAnnotation(name, reader.GetAttribute("value") ?? ""));
            }
        }

        return annotations;
    }

    /// <summary>Stops on each child of the current element, passing over whatever the caller leaves unread.</summary>
    private IEnumerable<string> Children()
    {
        int depth = reader.Depth;
        bool empty = reader.IsEmptyElement;
        while (!empty && reader.Read() && reader.Depth > depth)
        {
            if (reader.NodeType != XmlNodeType.Element)
            {
                continue;
            }

            if (reader.Depth >= MaxDepth)
            {
                throw Error($"Elements nest deeper than the limit of {MaxDepth}.", Position);
            }

            if ((_attributes += reader.AttributeCount) > MaxAttributes)
            {
                throw Error($"The document has more than the limit of {MaxAttributes} attributes.", Position);
            }

            if (reader.Depth == depth + 1)
            {
                yield return reader.Name;
            }
        }
    }

    private string Attribute(string name) =>
        reader.GetAttribute(name) ?? throw Error($"The element '{reader.Name}' has no '{name}' attribute.", Position);

    private string? Keyword(string name) => reader.GetAttribute(name)?.Trim().ToUpperInvariant();
}
