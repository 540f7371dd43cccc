using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Bindings;

internal sealed class StubEmitter(BindingModel binding, SourceWriter source)
{
    private static readonly CSharpNames Names = CSharpNames.Qualified;

    private readonly WireClass _wire = new(binding);
    private readonly NameScope _scope = new([binding.StubName, "Invoke", "EncodeProperty", "ReadProperty", "WriteProperty"]);

    public void Write()
    {
        string target = binding.Interface.Name.Qualified;
        var signals = new StubSignalsEmitter(_wire, source, _scope, MemberOf);
        bool usesTarget = _wire.Methods.Count + _wire.Properties.Count + _wire.Signals.Count > 0;
        source.Summary($"Serves the D-Bus interface {DocComments.Code(binding.Interface.WireName)} from an object of your own.");
        using SourceWriter.Scope body = BindingEmitter.BeginClass(source, binding, GeneratedClasses.Stub, "global::DBusGen.DBusStubBase");
        if (usesTarget)
        {
            source.Line($"private readonly {target} _target;");
            source.Gap();
        }

        source.Summary("Creates a stub to export on a connection.");
        source.Param("target", null, "The object that answers calls and raises signals.");
        source.Line($"public {binding.StubName}({target} target)");
        using (source.Block($"    : base(target, {_wire.Name}.Contract, {_wire.Name}.Introspection)"))
        {
            if (usesTarget)
            {
                source.Line("_target = target;");
            }
        }

        signals.Write();
        WriteMethods();
        WritePropertyEncodings();
        WritePropertyReads();
        WritePropertyWrites();
        _wire.Write(source, withIntrospection: true);
    }

    private static string Call(string method, IEnumerable<string> arguments, ContextParameter? context, string token, string call) =>
        $"{method}({string.Join(", ", context is null ? arguments : arguments.Append(context.IsToken ? token : call))})";

    // The cast reaches a member that a derived interface hides.
    private string MemberOf(InterfaceModel owner, string name) =>
        $"{(ReferenceEquals(owner, binding.Interface) ? "_target" : $"(({owner.Name.Qualified})_target)")}.{Identifiers.Escape(name)}";

    private void WriteSwitch(string header, string selector, IEnumerable<(int Index, string[] Lines)> cases, string? otherwise)
    {
        source.Gap();
        source.Line("/// <inheritdoc/>");
        using SourceWriter.Scope body = source.Block($"protected override {header}");
        using SourceWriter.Scope sections = source.Block($"switch ({selector})");
        foreach ((int index, string[] lines) in cases)
        {
            source.Line($"case {index}:");
            Array.ForEach(lines, line => source.Line($"    {line}"));
        }

        if (otherwise is not null)
        {
            source.Line("default:");
            source.Line($"    {otherwise}");
        }
    }

    private void WriteMethods()
    {
        if (_wire.Methods.Count == 0)
        {
            return;
        }

        string[] handlers = [.. _wire.Methods.Select(bound => _scope.Claim($"Invoke{Identifiers.WithoutAsync(bound.Member.Name)}"))];
        WriteSwitch(
            $"void Invoke(int method, {Known.IncomingCall} request)",
            "method",
            handlers.Select((handler, i) => (i, new[] { $"{handler}(request);", "break;" })),
            null
        );
        foreach (Bound<MethodModel> bound in _wire.Methods)
        {
            source.Gap();
            using SourceWriter.Scope body = source.Block($"private void {handlers[bound.Index]}({Known.IncomingCall} request)");
            WriteHandler(bound.Owner, bound.Member);
        }
    }

    private void WriteHandler(InterfaceModel owner, MethodModel method)
    {
        var scope = new NameScope(["_target", "reader", "request"]);
        string[] locals = [.. method.Parameters.Select(argument => Identifiers.Escape(scope.Claim(argument.Name)))];
        if (locals.Length > 0)
        {
            source.Line("var reader = request.BeginArguments();");
            for (int i = 0; i < locals.Length; i++)
            {
                source.Line($"{Names.Of(method.Parameters[i].Type)} {locals[i]} = {_wire.Codec.Read(method.Parameters[i].Type)};");
            }

            source.Line("request.EndArguments(ref reader);");
        }

        string call = Call(MemberOf(owner, method.Name), locals, method.Context, "request.CancellationToken", "request.Context");
        if (method is { Returns: ReturnKind.Blocking, Results.Count: 0 })
        {
            source.Line($"{call};");
            source.Line("request.Return();");
            return;
        }

        string write =
            method.Results.Count == 0
                ? ""
                : $", {_wire.Codec.Writer(method.Results, $"{Identifiers.WithoutAsync(method.Name)}Reply", "result")}";
        source.Line($"request.{(method.Returns == ReturnKind.Blocking ? "Return" : "Await")}({call}{write});");
    }

    private string CallAccessor(InterfaceModel owner, AccessorModel accessor, params string[] arguments) =>
        Call(MemberOf(owner, accessor.Name), arguments, accessor.Context, "context.CancellationToken", "context");

    private void WritePropertyEncodings()
    {
        List<(int, string[])> cases = [];
        foreach ((InterfaceModel owner, PropertyModel property, int index, _, _) in _wire.Properties.Where(bound => bound.Member.HasGetter))
        {
            string value = MemberOf(owner, property.Name);
            if (property.Type is OptionalType optional)
            {
                string present = Identifiers.Numbered("present", index);
                cases.Add(
                    (
                        index,
                        [
                            $"if ({value} is not {{ }} {present}) return false;",
                            $"{_wire.Codec.Write(optional.Value, present)};",
                            "return true;",
                        ]
                    )
                );
            }
            else
            {
                cases.Add((index, [$"{_wire.Codec.Write(property.Type, value)};", "return true;"]));
            }
        }

        if (cases.Count > 0)
        {
            WriteSwitch(
                $"bool EncodeProperty(int index, {Known.Writer} writer)",
                "index",
                cases,
                "return base.EncodeProperty(index, writer);"
            );
        }
    }

    private void WritePropertyReads()
    {
        const string Result = $"{Known.ValueTask}<{Known.Variant}>";
        List<(int, string[])> cases = [];
        List<(string Header, string Expression)> asyncReads = [];
        foreach ((InterfaceModel owner, PropertyModel property, int index, _, _) in _wire.Properties.Where(bound => bound.Member.CanRead))
        {
            if (property.AsyncGetter is not { } getter)
            {
                continue;
            }

            string name = _scope.Claim($"Read{property.Name}Async");
            cases.Add((index, [$"return {name}(context);"]));
            asyncReads.Add(
                (
                    $"private async {Result} {name}({Known.Context} context)",
                    _wire.Codec.ToVariant(property.Type, $"await {CallAccessor(owner, getter)}.ConfigureAwait(false)")
                )
            );
        }

        if (cases.Count > 0)
        {
            WriteSwitch(
                $"{Result} ReadProperty(int index, {Known.Context} context)",
                "index",
                cases,
                "return base.ReadProperty(index, context);"
            );
        }

        foreach ((string header, string expression) in asyncReads)
        {
            source.Gap();
            source.Arrow(header, expression);
        }
    }

    private void WritePropertyWrites()
    {
        List<(int, string[])> cases = [];
        foreach ((InterfaceModel owner, PropertyModel property, int index, _, _) in _wire.Properties.Where(bound => bound.Member.CanWrite))
        {
            string value = _wire.Codec.FromVariant(property.Type, "value");
            cases.Add(
                (
                    index,
                    property.AsyncSetter switch
                    {
                        null => [$"{MemberOf(owner, property.Name)} = {value};", "return default;"],
                        { Returns: ReturnKind.Task } setter => [$"return new({CallAccessor(owner, setter, value)});"],
                        var setter => [$"return {CallAccessor(owner, setter, value)};"],
                    }
                )
            );
        }

        if (cases.Count > 0)
        {
            WriteSwitch(
                $"{Known.ValueTask} WriteProperty(int index, {Known.Variant} value, {Known.Context} context)",
                "index",
                cases,
                "return base.WriteProperty(index, value, context);"
            );
        }
    }
}
