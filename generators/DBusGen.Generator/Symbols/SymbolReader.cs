using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads C# types and interfaces on behalf of the XML front end.</summary>
internal sealed class SymbolReader
{
    private readonly ReadContext _context;
    private readonly TypeReader _types;
    private readonly InterfaceReader _interfaces;

    public SymbolReader(Compilation compilation, CancellationToken cancellationToken)
    {
        _context = new ReadContext(compilation, compilation.Assembly, cancellationToken);
        _types = new TypeReader(_context);
        _interfaces = new InterfaceReader(_context, _types);
    }

    public IReadOnlyList<Problem> Problems => _context.Problems;

    /// <summary>What <see cref="BindingModel.SuppressedWarnings"/> needs for the types read so far.</summary>
    public EquatableArray<string> SuppressedWarnings => [.. _context.SuppressedWarnings];

    private Site Start => new(Location.None, _context.Compilation.Assembly);

    /// <summary>Returns null if the type cannot travel. The assembly's converters apply.</summary>
    public TypeModel? ReadType(ITypeSymbol type) => _types.Read(type, Converter.AddFor(Start, _context.Compilation.Assembly, _context));

    /// <summary>Reads the interface's own members. Returns null if it is not a D-Bus interface or has a mistake.</summary>
    public InterfaceModel? ReadInterface(INamedTypeSymbol type)
    {
        (int Problems, int Rejected) before = (Problems.Count, _interfaces.Rejected.Count);
        InterfaceModel? model = type.Attribute("DBusInterface") is null || type.IsGenericType ? null : _interfaces.Read(type, Start);
        return before == (Problems.Count, _interfaces.Rejected.Count) ? model : null;
    }

    /// <summary>The declaration of a member that this reader returned.</summary>
    public ISymbol? SymbolOf(MemberModel member) => _interfaces.Accepted.Find(accepted => ReferenceEquals(accepted.Member, member)).Symbol;
}
