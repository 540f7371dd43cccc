using System.Xml.Linq;
using DBusGen.Generator.Emit;
using DBusGen.Generator.Model;
using DBusGen.Generator.Symbols;
using DBusGen.Generator.Tests.Harness;

namespace DBusGen.Generator.Tests.Generation;

/// <summary>Types that exist only as a model, as those from XML do.</summary>
public sealed class DeclarationTests
{
    private const string Hostile = "a < b && \"c\" */ \\ \u2028 class X \u0085 { \r #error \n\n</summary> \u202E \U0001F3B5";

    private static readonly BasicType Text = new('s');
    private static readonly EnumType Mode = new(new TypeName("Media", "Mode"), 'u');
    private static readonly StructType Id = new(new TypeName("Media", "Id"), [new FieldModel("Value", Text, "Value")], IsValueType: true);

    private static readonly InterfaceModel Player = new("org.example.Player", new TypeName("Media", "IPlayer"))
    {
        Documentation = "Plays tracks.\n\nOne at a time.",
        Methods =
        [
            new MethodModel("open_uri", "OpenUriAsync")
            {
                Parameters =
                [
                    new ArgumentModel("trackUri", Text) { WireName = "track_uri", Documentation = "What to open." },
                    new ArgumentModel("mode", Mode) { WireName = "mode" },
                ],
                Results =
                [
                    new ArgumentModel("", new TupleType([new(null, Id), new(null, HandleType.SafeHandle)]))
                    {
                        WireName = "stream",
                        Annotations = [new("org.example.Kind", "audio")],
                    },
                ],
            },
            new MethodModel("Stop", "StopAsync")
            {
                IsNoReply = true,
                IsDeprecated = true,
                Annotations = [new("org.example.Since", "2")],
            },
        ],
        Properties =
        [
            new PropertyModel("now-playing", "NowPlaying", new DictionaryType(Text, new BasicType('v')))
            {
                EmitsChanged = EmitsChanged.Invalidates,
            },
            new PropertyModel("Rate", "Rate", new BasicType('d'))
            {
                CanWrite = true,
                AsyncGetter = new("GetRateAsync"),
                AsyncSetter = new("SetRateAsync"),
            },
        ],
        Signals =
        [
            new SignalModel("Moved", "Moved")
            {
                Arguments = [new ArgumentModel("from", Id) { WireName = "from" }, new ArgumentModel("to", Id) { WireName = "to" }],
            },
        ],
    };

    [Fact]
    public Task TheEditableStyleReadsAsIfWrittenByHand() => Verify(string.Join('\n', Files(Player, DeclarationStyle.Editable)));

    [Fact]
    public async Task TheEditableStyleReadsBackAsTheSameInterface()
    {
        GeneratorRun run = await GeneratorRun.Start(TestCompilation.Create(Files(Player, DeclarationStyle.Editable))).AssertCleanAsync();

        InterfaceModel? read = new SymbolReader(run.Input, default).ReadInterface(run.Input.GetTypeByMetadataName("Media.IPlayer")!);
        Assert.Equal(IntrospectionText.Of(Player), IntrospectionText.Of(read!));
    }

    [Fact]
    public async Task TheEditableStyleQualifiesWhatANeighbourHides()
    {
        string text = DeclarationEmitter
            .Emit(
                new InterfaceDeclaration(Player with { Methods = [Player.Methods[1]], Signals = [] }),
                DeclarationStyle.Editable,
                ["Task"]
            )
            .Text;

        await GeneratorRun.Start(TestCompilation.Create(text, "namespace Media; class Task;")).AssertCleanAsync();
    }

    [Fact]
    public async Task TextStaysTextInCommentsLiteralsAndIntrospection()
    {
        InterfaceModel model = Player with
        {
            Documentation = Hostile,
            IsDeprecated = true,
            DeprecationMessage = Hostile,
            Annotations = [new(Hostile, Hostile)],
            Properties = [new PropertyModel(Hostile, "P", Text) { Documentation = Hostile }],
            Signals =
            [
                new SignalModel("S", "S") { Arguments = [new ArgumentModel("a", Text) { WireName = Hostile, Documentation = Hostile }] },
            ],
        };

        await AssertBindingsCompileAsync(model);
        Assert.Equal(Hostile, XElement.Parse(IntrospectionText.Of(model)).Element("annotation")!.Attribute("value")!.Value);
    }

    [Theory]
    [InlineData(16)]
    [InlineData(17)]
    public Task ASignalMayHaveMoreArgumentsThanAnAction(int count) =>
        AssertBindingsCompileAsync(
            Player with
            {
                Signals = [new SignalModel("Big", "Big") { Arguments = [.. Enumerable.Repeat(new ArgumentModel("", Text), count)] }],
            }
        );

    private static async Task AssertBindingsCompileAsync(InterfaceModel model)
    {
        string bindings = BindingEmitter.Emit(new BindingModel(model, "PlayerProxy", "PlayerStub") { Accessibility = "public" }).Text;
        string errors = ErrorMapEmitter.Emit([]).Text;
        await GeneratorRun
            .Start(TestCompilation.Create([bindings, errors, .. Files(model, DeclarationStyle.Generated)]), generators: [])
            .AssertCleanAsync();
    }

    private static string[] Files(InterfaceModel model, DeclarationStyle style)
    {
        Declaration[] declarations =
        [
            new InterfaceDeclaration(model),
            new EnumDeclaration(Mode, [new("Loop", 1, "Start again at the end."), new("Shuffle", 2)]) { IsFlags = true },
            new StructDeclaration(Id),
        ];
        return [.. declarations.Select(declaration => DeclarationEmitter.Emit(declaration with { IsPublic = true }, style).Text)];
    }
}
