using DBusGen.Generator.Emit;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Binding;

namespace DBusGen.Tool;

/// <summary>Gives each type a source file, in the generator's style for people.</summary>
internal static class EditableFiles
{
    public static List<(string Name, string Text)> From(List<XmlUnit> units)
    {
        HashSet<string> neighbours =
        [
            .. units.SelectMany(unit => unit.Declaration.Name.Namespace.Split('.').Append(unit.Declaration.Name.SimpleName)),
            .. units.SelectMany(unit => unit.Binding is { } binding ? [binding.ProxyName, binding.StubName] : Array.Empty<string>()),
        ];

        // Names that differ only in case are one file on Windows and macOS.
        var namesakes = units.ToLookup(unit => unit.Declaration.Name.SimpleName, StringComparer.OrdinalIgnoreCase);
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        List<(string, string)> files = [];
        foreach (
            Declaration declaration in units
                .Select(unit => unit.Declaration)
                .OrderBy(declaration => declaration.Name.FullName, StringComparer.Ordinal)
        )
        {
            string stem =
                namesakes[declaration.Name.SimpleName].Count() == 1
                    ? declaration.Name.SimpleName
                    : declaration.Name.FullName.Replace("@", "");
            string name = $"{stem}.cs";
            for (int number = 2; !taken.Add(name); number++)
            {
                name = $"{stem}.{number}.cs";
            }

            files.Add((name, DeclarationEmitter.Emit(KeepResultNames(declaration), DeclarationStyle.Editable, neighbours).Text));
        }

        return files;
    }

    // A tuple's element can carry no attribute, so its own name has to be the one that a stub serves.
    private static Declaration KeepResultNames(Declaration declaration) =>
        declaration is InterfaceDeclaration { Interface: var model } owner
            ? owner with
            {
                Interface = model with { Methods = [.. model.Methods.Select(KeepResultNames)] },
            }
            : declaration;

    private static MethodModel KeepResultNames(MethodModel method)
    {
        EquatableArray<ArgumentModel> results =
        [
            .. method.Results.Select(
                (result, i) =>
                    result.WireName is { } name && Identifiers.IsValid(name) && Identifiers.IsTupleElementName(name, i)
                        ? result with
                        {
                            Name = name,
                        }
                        : result
            ),
        ];
        return results.Count > 1 && results.DistinctBy(result => result.Name).Count() == results.Count
            ? method with
            {
                Results = results,
            }
            : method;
    }
}
