using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Bindings;

internal sealed class ProxyEmitter(BindingModel binding, SourceWriter source)
{
    private static readonly CSharpNames Names = CSharpNames.Qualified;

    private readonly WireClass _wire = new(binding);
    private readonly ProxyMemberNames _members = new(binding.ProxyName);

    public void Write()
    {
        foreach (InterfaceModel owner in binding.AllInterfaces)
        {
            _members.Add(owner);
        }

        var sets = new ProxySetsEmitter(_wire, binding.ProxyName, source);
        string factory = $"global::DBusGen.IDBusProxy<{binding.ProxyName}>";
        source.Summary($"Calls the D-Bus interface {DocComments.Code(binding.Interface.WireName)} of a remote object.");
        using (
            BindingEmitter.BeginClass(
                source,
                binding,
                GeneratedClasses.Proxy,
                $"{Known.Proxy}, {binding.Interface.Name.Qualified}, {factory}"
            )
        )
        {
            WriteCreation(factory);
            DefaultConstructors.Write(source, binding);
            sets.WriteEntryPoints();
            foreach (Bound<MethodModel> method in _wire.Methods)
            {
                WriteMethod(method);
                WriteLinkedMethod(method.Owner, method.Member);
            }

            foreach (Bound<PropertyModel> property in _wire.Properties)
            {
                WriteProperty(property);
                WriteLinkedProperty(property.Owner, property.Member);
                WriteAccessors(property, sets.NameOf(property));
            }

            foreach (Bound<SignalModel> signal in _wire.Signals)
            {
                WriteEvent(signal);
            }

            foreach (RejectedMember member in binding.Rejected)
            {
                WriteRejected(member);
            }

            sets.WriteTypes();
            _wire.Write(source, withIntrospection: false);
        }
    }

    private static string ContextOf(MethodModel method) => method.Context is { } context ? Identifiers.Escape(context.Name) : "default";

    /// <summary>
    /// Whether the member has an object link. If so, it is implemented explicitly with paths, and a public twin returns proxies.
    /// </summary>
    private static bool IsLinked(MemberModel member) =>
        member is PropertyModel { Link: not null }
        || (member is MethodModel method && method.Results.Any(result => result.Link is not null));

    private void WriteCreation(string factory)
    {
        const string Parameters = $"{Known.Connection} connection, string? destination, {Known.ObjectPath} path";
        source.Summary("Creates a proxy. Nothing is sent until it is used.");
        source.Param("connection", null, "The connection to call through.");
        source.Param("destination", null, "The bus name of the service, or null on a peer-to-peer connection.");
        source.Param("path", null, "The path of the object.");
        source.Line($"public {binding.ProxyName}({Parameters})");
        source.Block($"    : base(connection, destination, path, {_wire.Name}.Contract)").Dispose();
        source.Gap();
        source.Arrow($"static string {factory}.InterfaceName", Literals.Quote(binding.Interface.WireName));
        source.Gap();
        source.Arrow($"static {binding.ProxyName} {factory}.Create({Parameters})", "new(connection, destination, path)");
    }

    private string BeginMember(InterfaceModel owner, MemberModel member, string type, string? remarks = null)
    {
        source.Gap();
        source.Line("/// <inheritdoc/>");
        if (remarks is not null)
        {
            source.Line($"/// <remarks>{remarks}</remarks>");
        }

        Names.WriteObsolete(source, member);
        return IsLinked(member) ? ProxyMemberNames.DeclareExplicit(owner, member, type) : _members.Declare(owner, member, type);
    }

    private string BeginMethod(InterfaceModel owner, MethodModel method) =>
        $"{BeginMember(owner, method, Names.Returns(method.Returns, method.Results.AsOneValue()))}({Names.Parameters(method, _members.IsPublic(owner, method) && !IsLinked(method))})";

    private void WriteMethod(Bound<MethodModel> bound)
    {
        MethodModel method = bound.Member;
        string request = new NameScope([.. method.Parameters.Select(argument => argument.Name), method.Context?.Name ?? ""]).Claim(
            "request"
        );
        using SourceWriter.Scope body = source.Block(BeginMethod(bound.Owner, method));
        source.Line($"using var {request} = {Known.ProxyRuntime}.BeginCall(this, {bound.Descriptor}, {ContextOf(method)});");
        foreach (ArgumentModel argument in method.Parameters)
        {
            _wire.Codec.WriteArgument(source, argument.Type, argument.Name, Identifiers.Escape(argument.Name), $"{request}.Writer");
        }

        string read = method.Results.Count == 0 ? "" : _wire.Codec.Reader(method.Results, $"{Identifiers.WithoutAsync(method.Name)}Reply");
        string call = $"{request}.{(method.IsNoReply && method.Results.Count == 0 ? "Send" : "Call")}";
        source.Line(
            method.Returns switch
            {
                ReturnKind.Task => $"return {call}Async({read}).AsTask();",
                ReturnKind.ValueTask => $"return {call}Async({read});",
                _ => $"{(method.Results.Count == 0 ? "" : "return ")}{call}({read});",
            }
        );
    }

    private void WriteProperty(Bound<PropertyModel> bound)
    {
        PropertyModel property = bound.Member;
        if (!property.HasGetter && !property.HasSetter)
        {
            return;
        }

        string remarks =
            (property.HasGetter ? $"The getter {DocComments.BlockingGetter}. " : "")
            + (property.HasSetter ? "The setter blocks for one call. " : "")
            + "<see cref=\"Properties\"/> never blocks.";
        using SourceWriter.Scope body = source.Block(BeginMember(bound.Owner, property, Names.Of(property.Type), remarks));
        if (property.HasGetter)
        {
            source.Arrow("get", $"{Known.ProxyRuntime}.GetProperty(this, {bound.Descriptor}, {_wire.Codec.Reader(property.Type)})");
        }

        if (property.HasSetter)
        {
            source.Arrow("set", $"{Known.ProxyRuntime}.SetProperty(this, {bound.Descriptor}, value, {_wire.Codec.Writer(property.Type)})");
        }
    }

    private void WriteAccessors(Bound<PropertyModel> bound, string nameInSet)
    {
        PropertyModel property = bound.Member;
        string access = property.Link is null ? $"this.Properties.{nameInSet}" : ProxySetsEmitter.AccessWithPaths(_wire, bound, "this");
        foreach (MethodModel accessor in Accessors.Of(property))
        {
            string call =
                accessor.Parameters.Count == 0
                    ? $"{access}.GetAsync({ContextOf(accessor)})"
                    : $"{access}.SetAsync({Identifiers.Escape(accessor.Parameters[0].Name)}, {ContextOf(accessor)})";
            source.Arrow(BeginMethod(bound.Owner, accessor), accessor.Returns == ReturnKind.ValueTask ? $"new({call})" : call);
        }
    }

    private string BeginTwin(InterfaceModel owner, MemberModel member, string type)
    {
        source.Gap();
        source.Summary(member.Documentation, $"The member {DocComments.Code(member.WireName)}, with proxies in place of paths.");
        Names.WriteObsolete(source, member);
        return _members.Declare(owner, member, type);
    }

    private void WriteLinkedMethod(InterfaceModel owner, MethodModel method)
    {
        if (!IsLinked(method) || !_members.IsPublic(owner, method))
        {
            return;
        }

        EquatableArray<ArgumentModel> linked = [.. method.Results.Select(result => result with { Type = Links.TypeOf(result) })];
        bool awaits = method.Returns != ReturnKind.Blocking;
        string type = (awaits ? "async " : "") + Names.Returns(method.Returns, linked.AsOneValue());
        string[] names =
        [
            .. method.Parameters.Select(argument => argument.Name),
            .. method.Context is { } context ? [context.Name] : Array.Empty<string>(),
        ];
        string paths = new NameScope(names).Claim("paths");
        string call =
            $"(({owner.Name.Qualified})this).{Identifiers.Escape(method.Name)}({string.Join(", ", names.Select(Identifiers.Escape))})";
        string[] results =
        [
            .. method.Results.Select((result, i) => Links.Open(result, linked.Count == 1 ? paths : $"{paths}.Item{i + 1}")),
        ];

        using SourceWriter.Scope body = source.Block($"{BeginTwin(owner, method, type)}({Names.Parameters(method, withDefaults: true)})");
        source.Line($"var {paths} = {(awaits ? $"await {call}.ConfigureAwait(false)" : call)};");
        source.Line($"return {(results is [var only] ? only : $"({string.Join(", ", results)})")};");
    }

    private void WriteLinkedProperty(InterfaceModel owner, PropertyModel property)
    {
        if (!IsLinked(property) || !_members.IsPublic(owner, property))
        {
            return;
        }

        string paths = $"(({owner.Name.Qualified})this).{Identifiers.Escape(property.Name)}";
        using SourceWriter.Scope body = source.Block(BeginTwin(owner, property, Names.Of(Links.TypeOf(property))));
        if (property.HasGetter)
        {
            source.Arrow("get", Links.Open(property, "this", paths));
        }

        if (property.HasSetter)
        {
            source.Arrow("set", $"{paths} = {Links.PathsOf(property, "value")}");
        }
    }

    private void WriteRejected(RejectedMember member)
    {
        const string Throw =
            "throw new global::System.NotSupportedException(\"D-Bus cannot carry this member. The build reports why, as a DBUS error.\")";
        source.Gap();
        source.Line("/// <inheritdoc/>");
        if (member.Accessors.Count == 0)
        {
            source.Arrow(member.Declaration, Throw);
            return;
        }

        using SourceWriter.Scope body = source.Block(member.Declaration);
        foreach (string accessor in member.Accessors)
        {
            source.Arrow(accessor, Throw);
        }
    }

    private void WriteEvent(Bound<SignalModel> bound)
    {
        SignalModel signal = bound.Member;
        string type = signal.DelegateType
            ?? (
                signal.Arguments.Count > SignalModel.MaxActionArguments
                    ? $"{bound.Owner.Name.Qualified}.{InterfaceEmitter.DelegateNames(bound.Owner)[signal.Name]}"
                    : Names.Action(signal)
            );
        string raise = _wire.Codec.Add($"Raise{signal.Name}", (target, name) =>
        {
            IEnumerable<string> arguments = signal.Arguments.Select(argument => _wire.Codec.Read(argument.Type));
            arguments = signal.HasSender ? arguments.Prepend("proxy") : arguments;
            arguments = signal.HasEmptyEventArgs ? arguments.Append("global::System.EventArgs.Empty") : arguments;
            target.Arrow(
                $"{_wire.Codec.Modifiers} void {name}({Known.Proxy} proxy, global::System.Delegate handler, ref {Known.Reader} reader)",
                $"(({type})handler)({string.Join(", ", arguments)})"
            );
        });

        const string Remarks =
            "Adding a handler does not wait for the bus. To be sure of missing nothing, subscribe through <see cref=\"Signals\"/>.";
        using SourceWriter.Scope body = source.Block(BeginMember(bound.Owner, signal, $"event {type}?", Remarks));
        source.Arrow("add", $"{Known.ProxyRuntime}.AddHandler(this, {bound.Descriptor}, value, {raise})");
        source.Arrow("remove", $"{Known.ProxyRuntime}.RemoveHandler(this, {bound.Descriptor}, value)");
    }
}
