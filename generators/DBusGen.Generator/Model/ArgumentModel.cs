using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Model;

/// <param name="Name">The C# name, unique among its neighbours. It may be empty for a result or for a signal's argument.</param>
/// <param name="Type">The argument's type.</param>
internal sealed record ArgumentModel(string Name, TypeModel Type)
{
    /// <summary>The name in introspection, or null for none.</summary>
    public string? WireName { get; init; }

    /// <summary>The C# expression of an optional parameter's default.</summary>
    public string? DefaultValue { get; init; }

    /// <summary>Only a result has one.</summary>
    public ObjectLink? Link { get; init; }

    public bool IsParams { get; init; }

    public EquatableArray<AnnotationModel> Annotations { get; init; }

    public string? Documentation { get; init; }
}

/// <summary>The last parameter of a method, which is never on the wire.</summary>
/// <param name="Name">The C# name.</param>
/// <param name="IsToken">True for a <c>CancellationToken</c>, false for a <c>DBusCallContext</c>.</param>
/// <param name="IsOptional">Whether it has a default.</param>
internal sealed record ContextParameter(string Name, bool IsToken, bool IsOptional)
{
    /// <summary><c>DBusCallContext call = default</c>.</summary>
    public static ContextParameter Call { get; } = new("call", IsToken: false, IsOptional: true);
}

internal static class Arguments
{
    public static string Signature(this EquatableArray<ArgumentModel> arguments) =>
        string.Concat(arguments.Select(argument => argument.Type.Signature));

    /// <summary>Gives every argument a name that is free in the scope, so that it can be a parameter.</summary>
    public static EquatableArray<ArgumentModel> Named(EquatableArray<ArgumentModel> arguments, NameScope scope) =>
        [
            .. arguments.Select(
                (argument, i) =>
                    argument with
                    {
                        Name = scope.Claim(
                            argument.Name.Length > 0 ? argument.Name
                            : arguments.Count == 1 ? "value"
                            : Identifiers.Numbered("arg", i + 1)
                        ),
                    }
            ),
        ];

    /// <summary>The one C# value that holds all the arguments: nothing, the only one, or a tuple.</summary>
    public static TypeModel? AsOneValue(this EquatableArray<ArgumentModel> arguments) =>
        arguments.Count switch
        {
            0 => null,
            1 => arguments[0].Type,
            _ => new TupleType([.. arguments.Select(argument => new TupleElement(argument.Name, argument.Type))]),
        };
}
