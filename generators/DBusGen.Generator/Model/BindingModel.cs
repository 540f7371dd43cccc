namespace DBusGen.Generator.Model;

/// <summary>The proxy and stub to generate for one interface, in that interface's namespace.</summary>
internal sealed record BindingModel(InterfaceModel Interface, string ProxyName, string StubName)
{
    /// <summary>Every D-Bus interface that the C# interface inherits.</summary>
    public EquatableArray<InterfaceModel> Inherited { get; init; }

    public GeneratedClasses Generate { get; init; } = GeneratedClasses.Both;

    /// <summary>The C# modifier of both classes.</summary>
    public string Accessibility { get; init; } = "internal";

    /// <summary>The classes whose accessibility the user states in a part of their own.</summary>
    public GeneratedClasses HasOwnAccessibility { get; init; }

    /// <summary>The declarations to nest the classes in, outermost first, such as <c>partial class Outer</c>.</summary>
    public EquatableArray<string> Containers { get; init; }

    /// <summary>The custom ids of obsolete or experimental symbols that the classes have to mention.</summary>
    public EquatableArray<string> SuppressedWarnings { get; init; }

    /// <summary>Members with a reported mistake. The proxy still implements them, so that the mistake causes no further error.</summary>
    public EquatableArray<RejectedMember> Rejected { get; init; }

    public IEnumerable<InterfaceModel> AllInterfaces => Inherited.Prepend(Interface);
}

/// <param name="Name">The C# name.</param>
/// <param name="Declaration">The header of its implementation.</param>
/// <param name="Accessors">The keywords of its accessors; none for a method.</param>
internal sealed record RejectedMember(string Name, string Declaration, EquatableArray<string> Accessors);

/// <summary>Mirrors <c>DBusGenerate</c>.</summary>
[Flags]
internal enum GeneratedClasses
{
    None = 0,
    Proxy = 1,
    Stub = 2,
    Both = Proxy | Stub,
}
