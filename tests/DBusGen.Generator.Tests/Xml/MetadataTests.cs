using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

public sealed class MetadataTests
{
    private static readonly string Three = Node("org.a.Gatt1", "org.a.Gatt2", "org.b.Other");

    [Theory]
    [InlineData("org.a.Gatt1;org.b.Other", "IGatt1 IOther")]
    [InlineData("! Gatt2, Other !", "IGatt2 IOther")]
    [InlineData("org.a.*", "IGatt1 IGatt2")]
    [InlineData("*t*1", "IGatt1")]
    public void InterfacesChoosesByNameOrPattern(string list, string expected) =>
        Assert.Equal(expected.Split(' '), Bind(Three, $"Interfaces:{list}").Interfaces().Select(model => model.Name.Name));

    [Fact]
    public void ADefaultIsForAllInterfacesOrForThoseNamed() =>
        Assert.Equal(
            ["org.a /gatt", "org.a /gatt", "org.a "],
            Bind(Three, "DefaultService:org.a|DefaultPath:Gatt*=/gatt")
                .Interfaces()
                .Select(model => $"{model.DefaultService} {model.DefaultPath}")
        );

    [Fact]
    public void ProblemsOfAnInterfaceThatIsNotChosenAreNotReported() =>
        Assert.Equal(
            "a.B",
            Bind($"<node>{Interface("", "Bad")}{Interface("<method/>")}{Interface("", "a.B")}</node>", "Interfaces:a.B").Model().WireName
        );

    [Theory]
    [InlineData("Namespace:My-App", "'My-App'")]
    [InlineData("Namespace:C^", "'C#'")]
    [InlineData("Namespace:DBusGen", "choose another")]
    [InlineData("Visibility:private", "'public' or 'internal'")]
    [InlineData("Generate:1", "'Proxy'")]
    [InlineData("CheckOnly:yes", "'true' or 'false'")]
    [InlineData("Names:Other", "'='")]
    [InlineData("Names:Other=My.Name", "C# identifier")]
    [InlineData("Types:Volume=", "C# type")]
    [InlineData("Interfaces:a|b*", "'|'")]
    [InlineData("Interfaces:ther", "matches no interface")]
    [InlineData("Names:other=X", "case matters")]
    [InlineData("Types:Absent=int", "'Member.argument'")]
    [InlineData("AsyncProperties:Absent", "no property")]
    [InlineData("EmitsEveryValue:Absent", "announced with their values")]
    [InlineData("DefaultService:player", "a bus name")]
    [InlineData("DefaultPath:Other=org/b", "an object path")]
    [InlineData("DefaultPath:Absent=/a", "no generated interface")]
    [InlineData("Optional:Absent", "no property")]
    [InlineData("Fields:A=X", "in brackets")]
    [InlineData("Fields:A=(X, X)", "different names")]
    [InlineData("Fields:A=(X, Rest)", "different names")]
    [InlineData("Objects:Absent=Other", "'o' or 'ao'")]
    public void BadMetadataIsExplainedOnceForAGlob(string metadata, string advice)
    {
        var problems = Bind(Item("/p/a.xml", Three, metadata), Item("/p/b.xml", Node("c.D"), metadata)).Problems;
        Assert.Equal(XmlRule.InvalidMetadata, Assert.Single(problems, problem => problem.Message.Contains(advice)).Rule);
    }

    [Fact]
    public void AnEntryOfAGlobNeedsToMatchOnlyOneFile() =>
        Assert.Equal(
            "IX",
            Bind(Item("/p/a.xml", Three, "Interfaces:c.D|Names:D=X"), Item("/p/b.xml", Node("c.D"), "Interfaces:c.D|Names:D=X"))
                .Model()
                .Name.Name
        );

    [Fact]
    public void AsyncPropertiesCanListSome()
    {
        var model = Bind(Interface(Property("A") + Property("B")), "AsyncProperties:Player.B").Model();
        Assert.Equal([null, "GetBAsync"], model.Properties.Select(property => property.AsyncGetter?.Name));
    }

    [Theory]
    [InlineData("EmitsEveryValue:Player.B", "B")]
    [InlineData("EmitsEveryValue:true|AsyncProperties:B", "A")]
    public void EveryValueIsEmittedForTheListedPropertiesThatSendValues(string metadata, string expected)
    {
        var model = Bind(Interface(Property("A") + Property("B")), metadata).Model();
        Assert.Equal(expected, Assert.Single(model.Properties, property => property.EmitsEveryValue).Name);
    }

    [Theory]
    [InlineData("Fields:Pair=(A, B, C)", "one name to each field")]
    [InlineData("Fields:Pair=(A(X, Y), B)", "one name to each field")]
    [InlineData("Objects:Link=Missing", "No generated interface")]
    [InlineData("Objects:Link=Gatt*", "give more of it")]
    public void MetadataThatDoesNotFitItsMemberIsExplained(string metadata, string advice)
    {
        string members = "<property name='Pair' type='a(is)'/><property name='Link' type='o'/>";

        var problems = Bind(Item("/p/a.xml", Three), Item("/p/b.xml", Interface(members), metadata)).Problems;

        Assert.Contains(advice, Assert.Single(problems).Message);
    }

    [Fact]
    public void KeywordsIgnoreCase()
    {
        var binding = Bind(Interface(""), "Generate:proxy|Visibility:Public").Units.Single().Binding!;
        Assert.Equal((GeneratedClasses.Proxy, "public"), (binding.Generate, binding.Accessibility));
    }

    [Fact]
    public void ACheckOnlyFileGeneratesNothing() => Assert.Empty(Bind(Three, "CheckOnly:true").Units);
}
