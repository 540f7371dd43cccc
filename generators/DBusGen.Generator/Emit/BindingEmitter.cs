using DBusGen.Generator.Emit.Bindings;
using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit;

/// <summary>Writes the file that holds an interface's proxy and stub.</summary>
internal static class BindingEmitter
{
    public static SourceFile Emit(BindingModel binding)
    {
        SourceWriter source = GeneratedFile.Begin(
            binding.Interface.Name.Namespace,
            binding.SuppressedWarnings,
            isPublic: binding.Accessibility is not ("internal" or "private")
        );
        Stack<SourceWriter.Scope> containers = new(binding.Containers.Select(container => source.Block(container)));
        if (binding.Generate.HasFlag(GeneratedClasses.Proxy))
        {
            new ProxyEmitter(binding, source).Write();
            source.Gap();
        }

        if (binding.Generate.HasFlag(GeneratedClasses.Stub))
        {
            new StubEmitter(binding, source).Write();
        }

        while (containers.Count > 0)
        {
            containers.Pop().Dispose();
        }

        string role = binding.Generate == GeneratedClasses.Both ? "Bindings" : binding.Generate.ToString();
        return SourceFile.Create(binding.Interface.Name.FullName, role, source.ToString());
    }

    internal static SourceWriter.Scope BeginClass(SourceWriter source, BindingModel binding, GeneratedClasses role, string bases)
    {
        string name = role == GeneratedClasses.Proxy ? binding.ProxyName : binding.StubName;
        string accessibility = binding.HasOwnAccessibility.HasFlag(role) ? "" : $"{binding.Accessibility} ";
        source.GeneratedCodeAttribute();
        CSharpNames.Qualified.WriteObsolete(source, binding.Interface);
        return source.Block($"{accessibility}sealed partial class {name} : {bases}");
    }
}
