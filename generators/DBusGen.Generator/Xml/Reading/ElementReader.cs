using System.Text.RegularExpressions;
using System.Xml;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Reads untrusted text into elements, within <see cref="XmlLimits"/> and with no I/O.</summary>
internal sealed class ElementReader(string path, Func<string, string> restore, int maxNodes)
{
    private const string UndeclaredNamespace = "undeclared";

    private readonly List<XmlProblem> _problems = [];
    private readonly Stack<Element> _open = [];
    private readonly List<string> _comments = [];
    private string _ownNamespace = "";
    private Place _lastPlace = Place.StartOf(path);
    private int _nodes;

    /// <summary>Returns the root, or null after adding the reason to <paramref name="problems"/>.</summary>
    public static Element? Read(string path, string text, List<XmlProblem> problems, int maxNodes = XmlLimits.Nodes)
    {
        if (text.Length > XmlLimits.Characters)
        {
            problems.Add(TooLong(path));
            return null;
        }

        // Some tools double the byte order mark, or end a file with a terminator.
        text = text.TrimStart('\uFEFF').TrimEnd('\0', '\u001A');
        var strict = new ElementReader(path, value => value, maxNodes);
        var root = strict.Parse(text);
        if (root is null && strict._problems.Last() is { Rule: XmlRule.Malformed } failure)
        {
            var lenient = new ElementReader(path, XmlRepair.Restore, maxNodes);
            if (lenient.Parse(XmlRepair.Hide(text)) is { } repaired)
            {
                string advice =
                    " It was read as plain text. XML wants &lt; for '<', &amp; for '&', a declaration for each entity, and no '--' in a comment.";
                problems.AddRange([failure with { Rule = XmlRule.Repaired, Message = failure.Message + advice }, .. lenient._problems]);
                return repaired;
            }
        }

        problems.AddRange(strict._problems);
        return root;
    }

    public static XmlProblem TooLong(string path) =>
        new(XmlRule.OverLimit, Place.StartOf(path), $"The file is longer than the limit of {XmlLimits.Characters} characters.");

    private Element? Parse(string text)
    {
        var resolver = new OfflineResolver(text);
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            XmlResolver = resolver,
            MaxCharactersFromEntities = XmlLimits.EntityCharacters,
            IgnoreProcessingInstructions = true,
        };
        var context = new XmlParserContext(null, new LenientNamespaces(), null, XmlSpace.None);
        try
        {
            using var reader = XmlReader.Create(new StringReader(XmlProlog.Clean(text, resolver.SuppliesEntities)), settings, context);
            return ReadNodes(reader, resolver);
        }
        catch (XmlException exception)
        {
            var place = exception.LineNumber > 0 ? new Place(path, exception.LineNumber, Math.Max(exception.LinePosition, 1)) : _lastPlace;
            string cause = XmlProblem.Printable(Regex.Replace(exception.Message, @" Line \d+, position \d+\.$", ""));
            return cause.Contains(nameof(settings.MaxCharactersFromEntities))
                ? Fail(XmlRule.OverLimit, place, $"Entities expand to more than the limit of {XmlLimits.EntityCharacters} characters.")
                : Fail(XmlRule.Malformed, place, $"The file is not well-formed XML: {cause}");
        }
    }

    private Element? ReadNodes(XmlReader reader, OfflineResolver resolver)
    {
        Element? root = null;
        while (reader.Read())
        {
            _lastPlace = reader is IXmlLineInfo { LineNumber: > 0 } info ? new Place(path, info.LineNumber, info.LinePosition) : _lastPlace;
            switch (reader.NodeType)
            {
                case XmlNodeType.DocumentType:
                    resolver.ContentRequested = ReportExternalEntity;
                    break;
                case XmlNodeType.Element when _open.Count == XmlLimits.Depth:
                    return Fail(XmlRule.OverLimit, _lastPlace, $"Elements nest deeper than the limit of {XmlLimits.Depth}.");
                case XmlNodeType.Element when (_nodes += 1 + reader.AttributeCount) > maxNodes:
                    return Fail(XmlRule.OverLimit, _lastPlace, $"The file has more than the limit of {maxNodes} elements and attributes.");
                case XmlNodeType.Element:
                    var element = ReadElement(reader);
                    root ??= element;
                    break;
                case XmlNodeType.EndElement:
                    _open.Pop();
                    _comments.Clear();
                    break;
                case XmlNodeType.Comment:
                    _comments.Add(restore(reader.Value));
                    break;
                case XmlNodeType.Text
                or XmlNodeType.CDATA
                or XmlNodeType.Whitespace
                or XmlNodeType.SignificantWhitespace when _open.Count > 0:
                    _open.Peek().Content.Add(restore(reader.Value));
                    break;
            }
        }

        return root;
    }

    private Element ReadElement(XmlReader reader)
    {
        if (_open.Count == 0 && reader.Name is "node" or "interface")
        {
            _ownNamespace = reader.NamespaceURI;
        }

        var element = new Element(NameOf(reader), _lastPlace) { Comments = [.. _comments] };
        _comments.Clear();
        if (_open.Count > 0)
        {
            _open.Peek().Content.Add(element);
        }

        if (!reader.IsEmptyElement)
        {
            _open.Push(element);
        }

        while (reader.MoveToNextAttribute())
        {
            if (!reader.IsDefault)
            {
                element.Attributes[NameOf(reader)] = restore(reader.Value);
            }
        }

        return element;
    }

    // Files spell the well-known namespaces in many ways: over https, wrapped across lines, or not at all.
    private string NameOf(XmlReader reader) =>
        reader.NamespaceURI switch
        {
            var uri when reader.Prefix.Length == 0 && (uri.Length == 0 || uri == _ownNamespace) => "",
            UndeclaredNamespace => $"{reader.Prefix}:",
            var uri when uri.Contains("telepathy.freedesktop.org") => "tp:",
            var uri when uri.EndsWith("/doc.dtd", StringComparison.Ordinal) => "doc:",
            var uri when uri.EndsWith("/dox.dtd", StringComparison.Ordinal) => "dox:",
            var uri when uri.EndsWith("/XInclude", StringComparison.Ordinal) => "xi:",
            _ => reader.Prefix is "tp" or "doc" ? $"{reader.Prefix}:" : "other:",
        } + reader.LocalName;

    private void ReportExternalEntity(string reference)
    {
        var problem = new XmlProblem(
            XmlRule.NotIncluded,
            _lastPlace,
            $"The external entity {XmlProblem.Quote(reference)} is never read, so its content is left out."
        );
        if (_problems.LastOrDefault() != problem)
        {
            _problems.Add(problem);
        }
    }

    private Element? Fail(XmlRule rule, Place place, string message)
    {
        _problems.Add(new(rule, place, message));
        return null;
    }

    /// <summary>Accepts a prefix with no declaration, as GLib's parser does.</summary>
    private sealed class LenientNamespaces() : XmlNamespaceManager(new NameTable())
    {
        public override string LookupNamespace(string prefix) => base.LookupNamespace(prefix) ?? NameTable!.Add(UndeclaredNamespace);
    }
}
