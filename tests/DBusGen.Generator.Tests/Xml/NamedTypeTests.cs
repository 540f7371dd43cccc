using DBusGen.Generator.Emit;
using DBusGen.Generator.Model;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class NamedTypeTests
{
    public const string Definitions = """
        <tp:enum name='Play_State' type='u' array-name='State_List'><tp:enumvalue suffix='Off' value='0'/><tp:enumvalue suffix='On' value='0x10'/></tp:enum>
        <tp:flags name='Caps' type='y'><tp:flag suffix='Seek' value='1'/></tp:flags>
        <tp:enum name='Order' type='s'><tp:enumvalue suffix='Creation_Date' value='Created'/></tp:enum>
        <tp:struct name='Track'><tp:member name='Track' type='o'/><tp:member name='State' type='u' tp:type='Play_State'/></tp:struct>
        <tp:mapping name='Track_Map'><tp:member name='K' type='s'/><tp:member name='V' type='(ou)' tp:type='Track'/></tp:mapping>
        """;

    [Theory]
    [InlineData("u", "Play_State", "PlayState")]
    [InlineData("au", "State_List", "PlayState[]")]
    [InlineData("aa(ou)", "Track[][]", "Track[][]")]
    [InlineData("aa{s(ou)}", "Track_Map[]", "Dictionary<string, Track>[]")]
    [InlineData("i", "Play_State", "int")]
    [InlineData("u", "Play_State[]", "uint")]
    [InlineData("s", "Unknown", "string")]
    public void AReferenceGivesItsTypeIfTheSignatureAgrees(string signature, string reference, string expected)
    {
        var type = Bind(Interface(Definitions + Use(signature, reference))).Model().Properties[0].Type;
        Assert.Equal(
            expected,
            CSharpNames.Qualified.Of(type).Replace("global::Org.Example.", "").Replace("global::System.Collections.Generic.", "")
        );
    }

    [Fact]
    public void DefinitionsAreDeclaredEvenIfUnused()
    {
        var declarations = Bind(Interface(Definitions))
            .Units.Select(unit => unit.Declaration)
            .ToDictionary(declaration => declaration.Name.Name);
        Assert.Equal(
            [("Off", 0m), ("On", 16m)],
            ((EnumDeclaration)declarations["PlayState"]).Values.Select(value => (value.Name, value.Value))
        );
        Assert.True(declarations["Caps"] is EnumDeclaration { IsFlags: true, Type.Code: 'y' });
        Assert.Equal([new EnumName("CreationDate", "Created")], ((EnumDeclaration)declarations["Order"]).Type.Names.ToArray());
        Assert.Equal(["TrackValue", "State"], ((StructDeclaration)declarations["Track"]).Type.Fields.Select(field => field.Name));
    }

    [Theory]
    [InlineData("internal", "Org.Example.PlayState")]
    [InlineData("public", null)]
    public void AReferenceReachesAVisibleTypeInAnotherFile(string visibility, string? expected)
    {
        var bindings = Bind(
            Item("/p/types.xml", $"<tp:generic-types {Telepathy}>{Definitions}</tp:generic-types>"),
            Item("/p/a.xml", Interface(Use("u", "Play_State")), $"Visibility:{visibility}")
        );
        Assert.Equal(expected, (bindings.Model().Properties[0].Type as EnumType)?.Name.FullName);
    }

    [Fact]
    public void OnlyTheUsedTypesOfAnInterfaceThatIsNotChosenAreDeclared() =>
        Assert.Equal(
            ["A.IB", "Org.Example.PlayState"],
            Bind($"<node>{Interface(Definitions)}{Interface(Use("u", "Play_State"), "a.B")}</node>", "Interfaces:a.B").TypeNames()
        );

    [Fact]
    public void ATypeYieldsToANamespace() =>
        Assert.Contains(
            "Org.Example.TrackStruct",
            Bind($"<node>{Interface(Definitions)}{Interface("", "org.example.Track.List")}</node>").TypeNames()
        );

    [Fact]
    public void AStructThatNamesItselfDoesNotRecurse()
    {
        var unit = Bind(Interface("<tp:struct name='Tree'><tp:member name='Kids' type='a(s)' tp:type='Tree[]'/></tp:struct>")).Units.Last();
        Assert.Equal("(a(s))", ((StructDeclaration)unit.Declaration).Type.Signature);
    }

    private static string Use(string signature, string reference) => $"<property name='P' type='{signature}' tp:type='{reference}'/>";
}
