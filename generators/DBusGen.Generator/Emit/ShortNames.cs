using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit;

/// <summary>Spells types as a person would, and collects the using directives that this takes.</summary>
/// <param name="currentNamespace">The namespace of the file.</param>
/// <param name="neighbours">Names of other types and namespaces in scope, which win over imported types.</param>
internal sealed class ShortNames(string currentNamespace, IEnumerable<string> neighbours) : CSharpNames
{
    private readonly HashSet<string> _hiding = [.. currentNamespace.Split('.'), .. neighbours];
    private readonly HashSet<string> _usings = [];

    public IEnumerable<string> Usings =>
        _usings.OrderBy(name => name.Split('.')[0] != "System").ThenBy(name => name, StringComparer.Ordinal);

    public override string Of(TypeName name)
    {
        if (name.Namespace == currentNamespace)
        {
            return name.Name;
        }

        if (_hiding.Contains(name.Name) || name.Namespace.Split('.')[0] is not ("System" or "Microsoft" or "DBusGen"))
        {
            return name.Qualified;
        }

        _usings.Add(name.Namespace);
        return name.Name;
    }

    public override string Attribute(string @namespace, string name) =>
        _hiding.Contains($"{name}Attribute") ? base.Attribute(@namespace, name) : Of(@namespace, name);
}
