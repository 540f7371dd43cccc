using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>A member with its place in a generated class.</summary>
/// <param name="Owner">The interface that declares the member.</param>
/// <param name="Member">The member.</param>
/// <param name="Index">Its position among the contract's members of its kind.</param>
/// <param name="Field">The field that holds its descriptor.</param>
/// <param name="Descriptor">That field, as the generated class refers to it.</param>
internal sealed record Bound<T>(InterfaceModel Owner, T Member, int Index, string Field, string Descriptor)
    where T : MemberModel;
