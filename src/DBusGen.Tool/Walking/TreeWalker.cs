using System.CommandLine;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;
using DBusGen.Introspection;
using DBusGen.Tool.Commands;
using DBusGen.Tool.Objects;

namespace DBusGen.Tool.Walking;

/// <summary>Introspects a service's objects, breadth first. An object that fails is reported, and the walk goes on.</summary>
internal sealed class TreeWalker(DBusConnection connection, string? service, Terminal terminal)
{
    public const string ObjectManager = "org.freedesktop.DBus.ObjectManager";

    // Lets objects that hang time out together, and stays far below the system bus's 128 pending calls.
    private const int CallsInFlight = 16;

    // A service that gives every path the same children has no bottom.
    private const int MaxDepth = 64;

    private const int DefaultMaxObjects = 50_000;

    private readonly HashSet<ObjectPath> _found = [];
    private readonly Queue<ObjectPath> _waiting = new();
    private readonly HashSet<string> _interfaceNames = [];
    private readonly HashSet<string> _told = [];
    private bool _isCutShort;
    private bool _isServiceAbsent;

    public int Failures { get; private set; }

    public static Option<int> CreateLimitOption() =>
        new("--max-objects")
        {
            Description = "The most objects to walk.",
            HelpName = "count",
            CustomParser = Parsers.Count,
            DefaultValueFactory = _ => DefaultMaxObjects,
        };

    /// <summary>Gathers the interfaces of a tree, and the paths that have each.</summary>
    public async Task<InterfaceCatalog> WalkAsync(ObjectPath root, int maxObjects, CancellationToken cancellationToken)
    {
        var catalog = new InterfaceCatalog();
        await WalkAsync(root, maxObjects, (path, document) => Gather(catalog, path, document), cancellationToken);
        return catalog.Count > 0 ? catalog : throw FoundNothing(root);
    }

    /// <summary>Lists each object that has an interface of its own or is an object manager, with those interfaces.</summary>
    public async Task<IEnumerable<(ObjectPath Path, string[] Interfaces)>> ListAsync(
        ObjectPath root,
        int maxObjects,
        CancellationToken cancellationToken
    )
    {
        List<(ObjectPath Path, string[] Interfaces)> objects = [];
        await WalkAsync(root, maxObjects, Add, cancellationToken);
        if (objects.Count == 0)
        {
            throw _isServiceAbsent ? new ToolException($"{service} is not on this bus. 'dbusgen list' shows what is.") : FoundNothing(root);
        }

        return objects.OrderBy(item => item.Path.Value, StringComparer.Ordinal);

        void Add(ObjectPath path, SourceDocument document)
        {
            var description = new ObjectDescription(path, document);
            string[] names =
            [
                .. description
                    .Interfaces.Select(found => found.Name)
                    .Where(name => name == ObjectManager || ObjectDescription.IsOwn(name))
                    .Distinct(),
            ];
            if (description.Failure is { } failure)
            {
                Report(path, failure);
            }
            else if (names.Length > 0)
            {
                objects.Add((path, names));
            }
        }
    }

    private ToolException FoundNothing(ObjectPath root) =>
        new(
            $"Found no interface of {service ?? "the peer"}'s own at or below {root}.",
            "Some services do not list their children: try the path of the object itself."
        );

    private async Task WalkAsync(
        ObjectPath root,
        int maxObjects,
        Action<ObjectPath, SourceDocument> visit,
        CancellationToken cancellationToken
    )
    {
        _found.Add(root);
        _waiting.Enqueue(root);
        Queue<(ObjectPath Path, Task<string> Xml)> calls = new();
        for (int done = 0; _waiting.Count + calls.Count > 0; done++)
        {
            while (calls.Count < CallsInFlight && _waiting.TryDequeue(out ObjectPath next))
            {
                calls.Enqueue((next, new RemoteObject(connection, service, next).GetXmlAsync(cancellationToken)));
            }

            // Answers are taken in the order of asking, so that the result does not depend on timing.
            (ObjectPath path, Task<string> xml) = calls.Dequeue();
            terminal.ShowProgress($"{done} of {_found.Count} objects, {_interfaceNames.Count} interfaces");
            try
            {
                SourceDocument document = DocumentReader.Read(path.Value, await xml);
                _interfaceNames.UnionWith(document.Interfaces.Select(found => found.Name).Where(ObjectDescription.IsOwn));
                visit(path, document);
                AddChildren(path, document, maxObjects);
            }
            catch (DBusException error) when (error.ErrorName != DBusErrors.Disconnected)
            {
                _isServiceAbsent |= error.ErrorName is DBusErrors.ServiceUnknown or DBusErrors.NameHasNoOwner;
                Report(path, ToolException.Describe(error));
            }
        }

        terminal.ClearProgress();
    }

    /// <summary>The document has been read as a build would read it, so a flaw costs only the member that has it.</summary>
    private void Gather(InterfaceCatalog catalog, ObjectPath path, SourceDocument document)
    {
        SourceInterface[] own = [.. document.Interfaces.Where(found => ObjectDescription.IsOwn(found.Name))];
        foreach (XmlProblem problem in document.Problems.Concat(own.SelectMany(found => found.Problems)))
        {
            Report(path, problem);
        }

        foreach (SourceInterface found in own.Where(found => found.HasValidName))
        {
            foreach (string conflict in catalog.Add(IntrospectionModels.From(found), found.IsOfChild ? (ObjectPath?)null : path))
            {
                Report(path, conflict);
            }
        }
    }

    private void AddChildren(ObjectPath path, SourceDocument document, int maxObjects)
    {
        foreach (string? name in document.Children.Order(StringComparer.Ordinal))
        {
            if (ObjectDescription.FindChild(path, name) is not { } child)
            {
                Report(path, $"The child '{name}' is not a path below this object.");
            }
            else if (child.Value.AsSpan().Count('/') > MaxDepth)
            {
                CutShort(path, $"The tree is more than {MaxDepth} levels deep; the rest was left out.");
            }
            else if (_found.Count >= maxObjects && !_found.Contains(child))
            {
                CutShort(path, $"The tree has more than {maxObjects} objects; the rest was left out. Raise --max-objects, or start lower.");
            }
            else if (_found.Add(child))
            {
                _waiting.Enqueue(child);
            }
        }
    }

    private void CutShort(ObjectPath path, string reason)
    {
        if (!_isCutShort)
        {
            _isCutShort = true;
            Report(path, reason);
        }
    }

    /// <summary>A thousand objects may share one flaw, which is told once.</summary>
    private void Report(ObjectPath path, XmlProblem problem)
    {
        if (problem.Rule.Severity() == XmlSeverity.Info || (problem.Rule.Severity() == XmlSeverity.Warning && !_told.Add(problem.Message)))
        {
            return;
        }

        bool losesNothing = problem.Rule is XmlRule.Repaired or XmlRule.RepeatedInterface;
        Failures += losesNothing ? 0 : 1;
        terminal.Complain($"{path}: {problem.Message} Line {problem.Place.Line}, position {problem.Place.Column}.");
    }

    private void Report(ObjectPath path, string problem)
    {
        Failures++;
        terminal.Complain($"{path}: {problem}");
    }
}
