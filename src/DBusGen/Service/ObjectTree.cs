using System.Text;

namespace DBusGen;

/// <summary>A connection's exports by path. A lookup costs one step for each element that exists, however many objects there are.</summary>
internal sealed class ObjectTree
{
    // A table of children that grew past this gives its memory back as it empties.
    private const int KeptCapacity = 64;

    private const int MaxRememberedPath = 128;

    private static readonly Dictionary<string, ObjectNode> NoChildren = [];

    private readonly RankedLock _gate = new(LockRank.ObjectTree);
    private readonly ObjectNode _root = new(null, "");

    // The last lookup, since calls tend to come in runs to one object. Each change of the tree forgets it.
    private readonly byte[] _lastPath = new byte[MaxRememberedPath];
    private int _lastPathLength;
    private TreeMatch _lastMatch;

    public void Add(Export export)
    {
        using (_gate.Enter())
        {
            ObjectNode node = _root;
            ReadOnlySpan<byte> rest = ToAscii(export.Path, stackalloc byte[MaxRememberedPath]);
            while (rest.Length > 1)
            {
                int end = EndOfFirstElement(rest);
                node = node.FindOrAddChild(rest[1..end]);
                rest = rest[end..];
            }

            foreach (Export other in node.Exports)
            {
                if (export.FindConflict(other) is { } conflict)
                {
                    throw new InvalidOperationException($"{export.Path} already has {conflict}.");
                }
            }

            SetExports(node, [.. node.Exports, export]);
        }
    }

    /// <summary>Takes note that an export has opened.</summary>
    public void Refresh(Export export)
    {
        using (_gate.Enter())
        {
            ObjectNode node = Find(export.Path).Node!;
            SetExports(node, node.Exports);
        }
    }

    public void Remove(Export export)
    {
        using (_gate.Enter())
        {
            ObjectNode node = Find(export.Path).Node!;
            SetExports(node, Array.FindAll(node.Exports, other => other != export));
            for (; node is { Parent.Children: { } siblings, Exports: [], Children: null or { Count: 0 } }; node = node.Parent)
            {
                siblings.Remove(node.Name);
                if (siblings.Capacity > KeptCapacity && siblings.Count < siblings.Capacity / 8)
                {
                    siblings.TrimExcess();
                }
            }
        }
    }

    public TreeMatch Find(ObjectPath path) => Find(ToAscii(path, stackalloc byte[MaxRememberedPath]));

    /// <summary>The managers strictly above a path, or null if there is none.</summary>
    public List<ManagerExport>? FindManagersAbove(ObjectPath path)
    {
        List<ManagerExport>? managers = null;
        for (ObjectNode? node = Find(path).Node?.Parent; node is not null; node = node.Parent)
        {
            if (node.Manager is { } manager)
            {
                (managers ??= []).Add(manager);
            }
        }

        return managers;
    }

    public ObjectNode[] ListChildNodes(ObjectNode? parent)
    {
        using (_gate.Enter())
        {
            Dictionary<string, ObjectNode> children = parent?.Children ?? NoChildren;
            ObjectNode[] nodes = children.Count == 0 ? [] : new ObjectNode[children.Count];
            children.Values.CopyTo(nodes, 0);
            return nodes;
        }
    }

    /// <summary>The names directly below a path, which can run a subtree's user code.</summary>
    public HashSet<string> ListChildren(ObjectPath path, TreeMatch match)
    {
        HashSet<string> names = [];
        Array.ForEach(ListChildNodes(match.Node), child => names.Add(child.Name));
        match.Subtree?.AddChildren(path, names);
        return names;
    }

    public List<Export> ListExports()
    {
        List<Export> exports = [];
        using (_gate.Enter())
        {
            var pending = new Stack<ObjectNode>([_root]);
            while (pending.TryPop(out ObjectNode? node))
            {
                exports.AddRange(node.Exports);
                foreach ((_, ObjectNode child) in node.Children ?? NoChildren)
                {
                    pending.Push(child);
                }
            }
        }

        return exports;
    }

    public TreeMatch Find(ReadOnlySpan<byte> path)
    {
        using (_gate.Enter())
        {
            if (_lastPathLength > 0 && path.SequenceEqual(_lastPath.AsSpan(0, _lastPathLength)))
            {
                return _lastMatch;
            }

            TreeMatch match = Walk(path);
            if (path.TryCopyTo(_lastPath))
            {
                _lastPathLength = path.Length;
                _lastMatch = match;
            }

            return match;
        }
    }

    private static ReadOnlySpan<byte> ToAscii(ObjectPath path, Span<byte> scratch) =>
        Encoding.ASCII.TryGetBytes(path.Value, scratch, out int length) ? scratch[..length] : Encoding.ASCII.GetBytes(path.Value);

    private static int EndOfFirstElement(ReadOnlySpan<byte> path) =>
        path[1..].IndexOf((byte)'/') is >= 0 and var slash ? slash + 1 : path.Length;

    private void SetExports(ObjectNode node, Export[] exports)
    {
        node.SetExports(exports);
        _lastPathLength = 0;
        _lastMatch = default;
    }

    private TreeMatch Walk(ReadOnlySpan<byte> path)
    {
        SubtreeExport? subtree = null;
        IFallbackHandler? handler = null;
        for (ObjectNode? node = _root; ; )
        {
            bool arrived = path.Length <= 1;
            subtree = node.Subtree ?? subtree;
            handler = node.Handler is { } own && (arrived || own.IncludesSubtree) ? own : handler;
            if (arrived)
            {
                return new TreeMatch(node, subtree, handler);
            }

            int end = EndOfFirstElement(path);
            if (node.Children is null || !AsciiText.TryFind(node.Children, path[1..end], out node))
            {
                return new TreeMatch(null, subtree, handler);
            }

            path = path[end..];
        }
    }
}
