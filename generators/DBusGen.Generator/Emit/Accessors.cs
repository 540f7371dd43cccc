using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit;

/// <summary>Presents the async accessors of a property as the methods that they are in C#.</summary>
internal static class Accessors
{
    public static IEnumerable<MethodModel> Of(PropertyModel property)
    {
        if (property.AsyncGetter is { } getter)
        {
            yield return AsMethod(property, getter) with
            {
                Results = [new ArgumentModel("", property.Type)],
            };
        }

        if (property.AsyncSetter is { } setter)
        {
            yield return AsMethod(property, setter) with
            {
                Parameters = [new ArgumentModel(setter.ValueName, property.Type) { WireName = setter.ValueName }],
            };
        }
    }

    private static MethodModel AsMethod(PropertyModel property, AccessorModel accessor) =>
        new(property.WireName, accessor.Name)
        {
            Returns = accessor.Returns,
            Context = accessor.Context,
            Documentation = property.Documentation,
            IsDeprecated = property.IsDeprecated,
            DeprecationMessage = property.DeprecationMessage,
        };
}
