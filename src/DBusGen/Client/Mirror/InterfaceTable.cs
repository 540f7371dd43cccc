namespace DBusGen;

/// <summary>A mirror's interfaces, by name and then by path, so that a signal finds its own without making a string of its path.</summary>
internal sealed class InterfaceTable(ServiceMirror mirror)
{
    private readonly Dictionary<string, Dictionary<string, MirroredInterface>> _byName = [];

    public MirroredInterface? Find(ReadOnlySpan<byte> path, string name) =>
        _byName.TryGetValue(name, out Dictionary<string, MirroredInterface>? byPath)
        && AsciiText.TryFind(byPath, path, out MirroredInterface? state)
            ? state
            : null;

    public MirroredInterface FindOrAdd(string path, string name)
    {
        if (!_byName.TryGetValue(name, out Dictionary<string, MirroredInterface>? byPath))
        {
            byPath = [];
            _byName.Add(name, byPath);
        }

        if (!byPath.TryGetValue(path, out MirroredInterface? state))
        {
            state = new MirroredInterface(mirror, path, name);
            byPath.Add(path, state);
        }

        return state;
    }

    public void Remove(MirroredInterface state)
    {
        if (
            _byName.TryGetValue(state.Name, out Dictionary<string, MirroredInterface>? byPath)
            && byPath.Remove(state.Path)
            && byPath.Count == 0
        )
        {
            _byName.Remove(state.Name);
        }
    }

    public List<MirroredInterface> ToList()
    {
        List<MirroredInterface> all = [];
        foreach (Dictionary<string, MirroredInterface> byPath in _byName.Values)
        {
            all.AddRange(byPath.Values);
        }

        return all;
    }
}
