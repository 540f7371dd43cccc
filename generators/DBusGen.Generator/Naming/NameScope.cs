namespace DBusGen.Generator.Naming;

/// <summary>Hands out names that are unique within one C# scope.</summary>
internal sealed class NameScope(IEnumerable<string> taken)
{
    private readonly HashSet<string> _taken = [.. taken];
    private readonly Dictionary<string, int> _lastNumbers = [];

    public NameScope()
        : this([]) { }

    public bool Contains(string name) => _taken.Contains(name);

    public bool TryClaim(string name) => _taken.Add(name);

    /// <summary>Takes the name if it is free, or else the name followed by the first free number from 2.</summary>
    public string Claim(string name)
    {
        string candidate = name;
        while (!_taken.Add(candidate))
        {
            _lastNumbers[name] = _lastNumbers.TryGetValue(name, out int last) ? last + 1 : 2;
            candidate = Identifiers.Numbered(name, _lastNumbers[name]);
        }

        return candidate;
    }
}
