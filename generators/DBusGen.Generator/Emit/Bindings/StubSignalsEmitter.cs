using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>Writes the part of a stub that turns events into signals.</summary>
/// <param name="wire">The stub's private class.</param>
/// <param name="source">The file.</param>
/// <param name="scope">The names in the stub.</param>
/// <param name="memberOf">Gives the expression for a member of the target.</param>
internal sealed class StubSignalsEmitter(
    WireClass wire,
    SourceWriter source,
    NameScope scope,
    Func<InterfaceModel, string, string> memberOf
)
{
    public void Write()
    {
        if (wire.Signals.Count == 0)
        {
            return;
        }

        List<Emission> emissions = [.. wire.Signals.Select(Plan)];
        emissions.ForEach(WriteUnicast);
        WriteSubscriptions("AttachSignals", "+=", emissions);
        WriteSubscriptions("DetachSignals", "-=", emissions);
        emissions.ForEach(WriteHandler);
    }

    private Emission Plan(Bound<SignalModel> bound)
    {
        SignalModel signal = bound.Member;
        var locals = new NameScope(["destination", "Emit"]);
        EquatableArray<ArgumentModel> arguments = Arguments.Named(signal.Arguments, locals);
        string values = string.Join(", ", arguments.Select(argument => Identifiers.Escape(argument.Name)));
        string payload =
            arguments.Count == 0
                ? ""
                : $", {(arguments.Count == 1 ? values : $"({values})")}, {wire.Codec.Writer(arguments, $"{signal.Name}Arguments", "arg")}";
        return new Emission(bound, scope.Claim($"On{signal.Name}"), arguments, payload, locals);
    }

    private void WriteUnicast(Emission emission)
    {
        SignalModel signal = emission.Bound.Member;
        string name = scope.Contains($"Emit{signal.Name}To")
            ? $"Emit{Identifiers.WithoutInterfacePrefix(emission.Bound.Owner.Name.SimpleName)}{signal.Name}To"
            : $"Emit{signal.Name}To";
        source.Gap();
        source.Summary($"Emits {DocComments.Code(signal.WireName)} to one bus name only.");
        source.Param("destination", null, "The bus name of the receiver.");
        foreach (ArgumentModel argument in emission.Arguments)
        {
            InterfaceEmitter.DocumentParameter(source, argument);
        }

        CSharpNames.Qualified.WriteObsolete(source, signal);
        using SourceWriter.Scope body = source.Block(
            $"public void {scope.Claim(name)}({string.Join(", ", emission.Parameters.Prepend("string destination"))})"
        );

        // A null destination would broadcast the signal to everyone.
        source.Line("global::System.ArgumentNullException.ThrowIfNull(destination);");
        source.Line($"Emit({emission.Bound.Descriptor}, destination{emission.Payload});");
    }

    private void WriteSubscriptions(string method, string @operator, List<Emission> emissions)
    {
        source.Gap();
        source.Line("/// <inheritdoc/>");
        using SourceWriter.Scope body = source.Block($"protected override void {method}()");
        foreach (Emission emission in emissions)
        {
            source.Line($"{memberOf(emission.Bound.Owner, emission.Bound.Member.Name)} {@operator} {emission.Handler};");
        }
    }

    private void WriteHandler(Emission emission)
    {
        SignalModel signal = emission.Bound.Member;
        IEnumerable<string> parameters = emission.Parameters;
        parameters = signal.HasSender ? parameters.Prepend($"object? {emission.Locals.Claim("sender")}") : parameters;
        parameters = signal.HasEmptyEventArgs ? parameters.Append($"global::System.EventArgs {emission.Locals.Claim("e")}") : parameters;
        source.Gap();
        source.Arrow(
            $"private void {emission.Handler}({string.Join(", ", parameters)})",
            $"Emit({emission.Bound.Descriptor}, null{emission.Payload})"
        );
    }

    private sealed record Emission(
        Bound<SignalModel> Bound,
        string Handler,
        EquatableArray<ArgumentModel> Arguments,
        string Payload,
        NameScope Locals
    )
    {
        public IEnumerable<string> Parameters =>
            Arguments.Select(argument => CSharpNames.Qualified.Parameter(argument, withDefault: false));
    }
}
