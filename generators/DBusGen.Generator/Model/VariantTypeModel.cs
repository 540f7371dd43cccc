namespace DBusGen.Generator.Model;

/// <summary>A type that some call puts into a variant, or takes out of one.</summary>
/// <param name="Key">Tells types apart as the runtime does, without tuple names and nullability.</param>
/// <param name="Type">The type.</param>
/// <param name="SuppressedWarnings">What naming the type would cause.</param>
internal sealed record VariantTypeModel(string Key, TypeModel Type, EquatableArray<string> SuppressedWarnings);
