namespace DBusGen.Generator.Emit;

internal enum DeclarationStyle
{
    /// <summary>For the compiler: marked as generated, with fully qualified names.</summary>
    Generated,

    /// <summary>For a person to keep and edit: using directives and short names.</summary>
    Editable,
}
