namespace DBusGen;

/// <summary>A mirror's interfaces, by name and then by path, so that a signal finds its own without making a string of its path.</summary>
internal sealed class InterfaceTable(ServiceMirror mirror)
{
    private readonly Dictionary<string, Group> _groups = [];

    public MirroredInterface? Find(ReadOnlySpan<byte> path, string name) =>
        _groups.TryGetValue(name, out Group? group) && AsciiText.TryFind(group.ByPath, path, out MirroredInterface? state) ? state : null;

    public MirroredInterface FindOrAdd(string path, string name)
    {
        if (!_groups.TryGetValue(name, out Group? group))
        {
            group = new Group();
            _groups.Add(name, group);
        }

        if (!group.ByPath.TryGetValue(path, out MirroredInterface? state))
        {
            state = new MirroredInterface(mirror, path, name, group.Positions);
            group.ByPath.Add(path, state);
        }

        return state;
    }

    public void Remove(MirroredInterface state)
    {
        if (_groups.TryGetValue(state.Name, out Group? group) && group.ByPath.Remove(state.Path) && group.ByPath.Count == 0)
        {
            _groups.Remove(state.Name);
        }
    }

    public List<MirroredInterface> ToList()
    {
        List<MirroredInterface> all = [];
        foreach (Group group in _groups.Values)
        {
            all.AddRange(group.ByPath.Values);
        }

        return all;
    }

    /// <summary>The objects that have one interface.</summary>
    private sealed class Group
    {
        public Dictionary<string, MirroredInterface> ByPath { get; } = [];

        /// <summary>What their <see cref="KnownValues"/> share.</summary>
        public Dictionary<string, int> Positions { get; } = [];
    }
}
