using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Makes sure that a call reaches the constructor that was chosen for it.</summary>
internal static class ConstructorCall
{
    /// <summary>Every argument in order and with its exact type, or none if naming the passed ones can mean no other constructor.</summary>
    public static EquatableArray<ExactArgument> ExactArguments(IMethodSymbol constructor, IReadOnlyList<IParameterSymbol> passed)
    {
        bool hasRival = constructor.ContainingType.InstanceConstructors.Any(other =>
            !other.SameAs(constructor) && passed.All(parameter => other.Parameters.Any(namesake => namesake.Name == parameter.Name))
        );
        return !hasRival
            ? []
            :
            [
                .. constructor.Parameters.Select(parameter => new ExactArgument(
                    parameter.Name,
                    parameter.Type.Qualified(),
                    passed.Any(parameter.SameAs) ? null : DefaultValues.Of(parameter)
                )),
            ];
    }
}
