using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>Decides which interface members a proxy makes public, and which it implements explicitly because their name is taken.</summary>
internal sealed class ProxyMemberNames(string proxyName)
{
    private const string AnySignature = "*";

    private readonly Dictionary<string, HashSet<string>> _signatures = ReservedNames
        .OfProxy(proxyName)
        .Distinct()
        .ToDictionary(name => name, _ => new HashSet<string> { AnySignature });

    private readonly HashSet<(string Owner, string Name, string Signature)> _public = [];

    /// <summary>Claims the names of an interface's members. Interfaces that come first win.</summary>
    public void Add(InterfaceModel owner)
    {
        IEnumerable<MemberModel> members =
        [
            .. owner.Methods,
            .. owner.Properties.SelectMany(Accessors.Of),
            .. owner.Properties.Where(property => property.HasGetter || property.HasSetter),
            .. owner.Signals,
        ];
        foreach (MemberModel member in members)
        {
            string signature = SignatureOf(member);
            if (!_signatures.TryGetValue(member.Name, out HashSet<string>? taken))
            {
                _signatures[member.Name] = taken = [];
            }

            if (taken.Count == 0 || (signature != AnySignature && !taken.Contains(AnySignature) && !taken.Contains(signature)))
            {
                taken.Add(signature);
                _public.Add((owner.Name.FullName, member.Name, signature));
            }
        }
    }

    public bool IsPublic(InterfaceModel owner, MemberModel member) =>
        _public.Contains((owner.Name.FullName, member.Name, SignatureOf(member)));

    /// <summary>The member's modifiers, type and name.</summary>
    public string Declare(InterfaceModel owner, MemberModel member, string type) =>
        IsPublic(owner, member)
            ? $"public {(ReservedNames.HiddenByMembers.Contains(member.Name) ? "new " : "")}{type} {Identifiers.Escape(member.Name)}"
            : DeclareExplicit(owner, member, type);

    public static string DeclareExplicit(InterfaceModel owner, MemberModel member, string type) =>
        $"{type} {owner.Name.Qualified}.{Identifiers.Escape(member.Name)}";

    private static string SignatureOf(MemberModel member) =>
        member is MethodModel method
            ? $"{string.Join(",", method.Parameters.Select(argument => CSharpNames.Erased.Of(argument.Type)))};{method.Context?.IsToken}"
            : AnySignature;
}
