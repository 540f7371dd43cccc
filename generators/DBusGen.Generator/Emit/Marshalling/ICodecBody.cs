namespace DBusGen.Generator.Emit.Marshalling;

/// <summary>The statements that marshal one kind of type.</summary>
internal interface ICodecBody
{
    /// <summary>Reads from <c>reader</c> and returns the value.</summary>
    void WriteReader(SourceWriter source);

    /// <summary>Writes <c>value</c>, which is not null, to <c>writer</c>.</summary>
    void WriteWriter(SourceWriter source);
}
