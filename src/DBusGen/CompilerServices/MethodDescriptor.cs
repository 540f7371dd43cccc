using System.ComponentModel;
using System.Text;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: a method, with the parts of its headers that never change.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MethodDescriptor(string interfaceName, string name, string inSignature, string outSignature)
{
    internal string Interface { get; } = interfaceName;

    internal string Name { get; } = name;

    internal string InSignature { get; } = inSignature;

    internal string OutSignature { get; } = outSignature;

    internal byte[] CallFields =>
        field ??= HeaderFields.ForMember(
            StandardNames.RequireSendable(Interface, nameof(Interface)),
            DBusNames.RequireMember(Name),
            InSignature
        );

    internal byte[] ReplyFields => field ??= HeaderFields.ForSignature(OutSignature);

    internal bool IsNamed(ReadOnlySpan<byte> calledInterface, ReadOnlySpan<byte> member) =>
        member.Length == Name.Length && Ascii.Equals(member, Name) && (calledInterface.IsEmpty || Ascii.Equals(calledInterface, Interface));
}
