using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reports a wire name that two symbols of one kind share.</summary>
internal sealed class UniqueNames(ReadContext context, string kind)
{
    private readonly Dictionary<string, ISymbol> _owners = [];

    public bool Add(Site site, ISymbol symbol, string name)
    {
        if (_owners.TryGetValue(name, out ISymbol? first))
        {
            return context.Report(
                site,
                Rules.DuplicateName,
                $"The {kind} '{name}' already belongs to '{first.Display()}'. Remove one of the two, or rename it with [DBusMember]."
            );
        }

        _owners[name] = symbol;
        return true;
    }

    /// <summary>Adds a name that travels as a string, and so may be any text that D-Bus can carry.</summary>
    public bool AddString(Site site, ISymbol symbol, string name) =>
        context.CheckName(
            site,
            "string",
            name.Replace("\0", "\\0"),
            name.Contains('\0') ? "it must not contain a NUL character" : null,
            "Remove that from [DBusMember]."
        ) && Add(site, symbol, name);
}
