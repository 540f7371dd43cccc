using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: a signal, with the parts of its header that never change.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SignalDescriptor(string interfaceName, string name, string signature, bool isOverloaded = false)
{
    internal string Interface { get; } = interfaceName;

    internal string Name { get; } = name;

    internal string Signature { get; } = signature;

    /// <summary>The name also goes with other signatures, as in Qt, so meeting one of those is no error.</summary>
    internal bool IsOverloaded { get; } = isOverloaded;

    internal byte[] Fields =>
        field ??= HeaderFields.ForMember(
            StandardNames.RequireSendable(Interface, nameof(Interface)),
            DBusNames.RequireMember(Name),
            Signature
        );
}
