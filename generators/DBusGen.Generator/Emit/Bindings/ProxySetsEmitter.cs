using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using static DBusGen.Generator.Naming.ReservedNames;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>Writes a proxy's <c>Properties</c> and <c>Signals</c>.</summary>
internal sealed class ProxySetsEmitter(WireClass wire, string proxyName, SourceWriter source)
{
    private const string WatchAll = "WatchAllAsync";

    private static readonly CSharpNames Names = CSharpNames.Qualified;

    private readonly string[] _propertyNames = NameProperties(wire);
    private readonly string[] _signalNames = NameSignals(wire);

    public static string[] NameProperties(WireClass wire) =>
        NameMembers(wire.Properties, "Property", [PropertySet, PropertySnapshot, "GetAllAsync"]);

    public static string[] NameSignals(WireClass wire) => NameMembers(wire.Signals, "Signal", [SignalSet]);

    public string NameOf(Bound<PropertyModel> property) => _propertyNames[property.Index];

    /// <summary>An expression for async access to a property, in the type that its interface declares.</summary>
    public static string AccessWithPaths(WireClass wire, Bound<PropertyModel> bound, string proxy)
    {
        PropertyModel property = bound.Member;
        string read = property.CanRead ? $", {wire.Codec.Reader(property.Type)}" : "";
        string write = property.CanWrite ? $", {wire.Codec.Writer(property.Type)}" : "";
        return $"{Known.ProxyRuntime}.{KindOf(property)}<{Names.Of(property.Type)}>({proxy}, {bound.Descriptor}{read}{write})";
    }

    public void WriteEntryPoints()
    {
        if (wire.Properties.Count > 0)
        {
            source.Gap();
            source.Summary("Reads, writes and watches the properties without blocking.");
            source.Arrow($"public {PropertySet} Properties", "new(this)");
        }

        if (wire.Signals.Count > 0)
        {
            source.Gap();
            source.Summary("Subscribes to the signals.");
            source.Arrow($"public {SignalSet} Signals", "new(this)");
        }
    }

    public void WriteTypes()
    {
        if (wire.Properties.Count > 0)
        {
            string createSnapshot = WritePropertySet();
            WriteSnapshot(createSnapshot);
        }

        if (wire.Signals.Count > 0)
        {
            WriteSignalSet();
        }
    }

    /// <summary>
    /// Keeps each member's name, unless the set needs it (add the kind) or a nearer interface has it (add the interface).
    /// </summary>
    private static string[] NameMembers<T>(IReadOnlyList<Bound<T>> members, string kind, string[] reserved)
        where T : MemberModel
    {
        HashSet<string> own = [.. OfObject, .. reserved, "_proxy"];
        var scope = new NameScope(own);
        bool[] keepsName = [.. members.Select(bound => scope.TryClaim(bound.Member.Name))];
        return
        [
            .. members.Select(bound =>
                keepsName[bound.Index] ? Identifiers.Escape(bound.Member.Name)
                : own.Contains(bound.Member.Name) ? scope.Claim(bound.Member.Name + kind)
                : scope.Claim(Identifiers.WithoutInterfacePrefix(bound.Owner.Name.SimpleName) + bound.Member.Name)
            ),
        ];
    }

    private static string KindOf(PropertyModel property) =>
        property switch
        {
            { CanWrite: false } => "ReadOnlyProperty",
            { CanRead: false } => "WriteOnlyProperty",
            _ => "Property",
        };

    private SourceWriter.Scope BeginSet(string name, string summary)
    {
        source.Gap();
        source.Summary(summary);
        SourceWriter.Scope body = source.Block($"public readonly struct {name}");
        source.Line($"private readonly {Known.Proxy} _proxy;");
        source.Gap();
        source.Arrow($"internal {name}({Known.Proxy} proxy)", "_proxy = proxy");
        return body;
    }

    private void BeginMember(MemberModel member, string kind)
    {
        source.Gap();
        source.Summary(member.Documentation, $"The {kind} {DocComments.Code(member.WireName)}.");
        Names.WriteObsolete(source, member);
    }

    /// <summary>Returns the method that creates a snapshot.</summary>
    private string WritePropertySet()
    {
        using SourceWriter.Scope body = BeginSet(PropertySet, "The properties of the remote object.");
        foreach (Bound<PropertyModel> bound in wire.Properties)
        {
            BeginMember(bound.Member, "property");
            string header = $"public global::DBusGen.DBus{KindOf(bound.Member)}<{Names.Of(Links.TypeOf(bound.Member))}> {NameOf(bound)}";
            if (bound.Member.Link is null)
            {
                source.Arrow(header, AccessWithPaths(wire, bound, "_proxy"));
            }
            else
            {
                WriteLinkedAccess(header, bound);
            }
        }

        string createSnapshot = wire.Codec.Add("CreateSnapshot", WriteSnapshotFactory);
        source.Gap();
        source.Summary("Reads all the properties at once.");
        source.Param("call", null, InterfaceEmitter.ContextDocumentation);
        source.Arrow(
            $"public {Known.Task}<{PropertySnapshot}> GetAllAsync({Known.Context} call = default)",
            $"{Known.ProxyRuntime}.GetAllAsync(_proxy, {createSnapshot}, call)"
        );

        // A property of that name keeps it, since programs may already use it.
        if (wire.Properties.Any(bound => bound.Member.CanRead) && !_propertyNames.Contains(WatchAll))
        {
            WriteWatchAll();
        }

        return createSnapshot;
    }

    private void WriteWatchAll()
    {
        source.Gap();
        source.Summary("Streams all the properties together: as they are now, and after each change.");
        source.Param("options", null, "How to queue. With StartWithCurrentValue, this waits for the first snapshot or throws.");
        source.Param("cancellationToken", null, "Cancels starting, not the watch.");
        source.Arrow(
            $"public {Known.Task}<global::DBusGen.DBusStateWatch<{PropertySnapshot}>> {WatchAll}(global::DBusGen.DBusSubscriptionOptions? options = null, global::System.Threading.CancellationToken cancellationToken = default)",
            $"{Known.ProxyRuntime}.{WatchAll}<{PropertySnapshot}>(_proxy, options, cancellationToken)"
        );
    }

    private void WriteLinkedAccess(string header, Bound<PropertyModel> bound)
    {
        PropertyModel property = bound.Member;
        List<string> arguments = ["proxy", bound.Descriptor];
        if (property.CanRead)
        {
            arguments.Add($"(ref {Known.Reader} reader) => {Links.Open(property, "proxy", wire.Codec.Read(property.Type))}");
        }

        if (property.CanWrite)
        {
            arguments.Add($"(writer, value) => {wire.Codec.Write(property.Type, Links.PathsOf(property, "value"))}");
        }

        using SourceWriter.Scope body = source.Block(header);
        using SourceWriter.Scope getter = source.Block("get");
        source.Line("var proxy = _proxy;");
        source.Line($"return {Known.ProxyRuntime}.{KindOf(property)}<{Names.Of(Links.TypeOf(property))}>(");
        source.List(arguments, ");");
    }

    private void WriteSnapshot(string createSnapshot)
    {
        const string Factory = $"global::DBusGen.IDBusSnapshot<{PropertySnapshot}>";
        source.Gap();
        source.Summary("The values of the properties at one moment. One that the service did not send is null.");
        using SourceWriter.Scope body = source.Block($"public sealed class {PropertySnapshot} : {Factory}");
        Bound<PropertyModel>[] readable = [.. wire.Properties.Where(bound => bound.Member.CanRead)];
        foreach (Bound<PropertyModel> bound in readable)
        {
            BeginMember(bound.Member, "property");
            source.Line($"public {Names.Nullable(Links.TypeOf(bound.Member))} {NameOf(bound)} {{ get; init; }}");
        }

        source.Gap();
        source.Summary("Shows the properties that are present.");
        source.Line($"public override string ToString() => {Known.Marshalling}.Describe(");
        source.List(
            [
                $"[{string.Join(", ", readable.Select(bound => Literals.Quote(NameOf(bound).TrimStart('@'))))}]",
                $"[{string.Join(", ", readable.Select(bound => $"this.{NameOf(bound)}"))}]",
            ],
            ");"
        );
        source.Gap();
        source.Arrow(
            $"static {Known.Proxy} {Factory}.CreateProxy({Known.Connection} connection, string? destination, {Known.ObjectPath} path)",
            $"new {proxyName}(connection, destination, path)"
        );
        source.Gap();
        source.Arrow($"static {PropertySnapshot} {Factory}.Create({Known.Services}.PropertyBag bag)", $"{createSnapshot}(bag)");
    }

    private void WriteSnapshotFactory(SourceWriter target, string name)
    {
        using SourceWriter.Scope body = target.Block(
            $"{wire.Codec.Modifiers} {PropertySnapshot} {name}({Known.Services}.PropertyBag bag) => new()",
            ";"
        );
        foreach (Bound<PropertyModel> bound in wire.Properties.Where(bound => bound.Member.CanRead))
        {
            // A bare null would convert to a type that has a conversion from string.
            TypeModel type = bound.Member.Type;
            string missing = type.IsValueType && bound.Member.Link is null ? $"default({Names.Nullable(type)})" : "null";
            string local = Identifiers.Numbered("value", bound.Index);
            target.Line(
                $"{NameOf(bound)} = bag.TryGet({bound.Field}, {wire.Codec.Reader(type)}, out {Names.Of(type)} {local}) ? {Links.Open(bound.Member, "bag.Proxy", local)} : {missing},"
            );
        }
    }

    private void WriteSignalSet()
    {
        using SourceWriter.Scope body = BeginSet(SignalSet, "The signals of the remote object.");
        foreach (Bound<SignalModel> bound in wire.Signals)
        {
            SignalModel signal = bound.Member;
            EquatableArray<ArgumentModel> arguments = WithTupleNames(signal.Arguments);
            string type = arguments.AsOneValue() is { } value ? $"Signal<{Names.Of(value)}>" : "Signal";
            string read = arguments.Count == 0 ? "" : $", {wire.Codec.Reader(arguments, $"{signal.Name}Arguments")}";
            BeginMember(signal, "signal");
            source.Arrow(
                $"public global::DBusGen.DBus{type} {_signalNames[bound.Index]}",
                $"{Known.ProxyRuntime}.{type}(_proxy, {bound.Descriptor}{read})"
            );
        }
    }

    private static EquatableArray<ArgumentModel> WithTupleNames(EquatableArray<ArgumentModel> arguments)
    {
        var scope = new NameScope();
        return
        [
            .. arguments.Select(argument =>
                argument with
                {
                    Name = Identifiers.ToPascalCase(argument.Name) is { Length: > 0 } name ? scope.Claim(name) : "",
                }
            ),
        ];
    }
}
