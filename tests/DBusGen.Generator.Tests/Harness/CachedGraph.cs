using System.Collections;
using System.Reflection;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Tests.Harness;

/// <summary>Walks what the driver keeps between runs.</summary>
internal static class CachedGraph
{
    /// <summary>Asserts that the steps produced something, and that nothing reachable from it would keep a compilation alive.</summary>
    public static void AssertHoldsNoCompilerObjects(GeneratorDriverRunResult result, params string[] stepNames)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        foreach (string name in stepNames)
        {
            object[] values =
            [
                .. result
                    .Results.SelectMany(run => run.TrackedSteps.GetValueOrDefault(name, []))
                    .SelectMany(step => step.Outputs)
                    .Select(output => output.Value),
            ];
            Assert.NotEmpty(values);
            Array.ForEach(values, value => Walk(value, name, seen));
        }
    }

    private static void Walk(object? value, string path, HashSet<object> seen)
    {
        // Reflection wraps a pointer in a new object that holds it again, without end.
        if (value is null or string or decimal or Enum or Pointer || value.GetType().IsPrimitive || !seen.Add(value))
        {
            return;
        }

        Assert.False(
            value is ISymbol or SyntaxNode or SyntaxTree or Location or Compilation or SemanticModel or AttributeData or Delegate,
            $"{path} holds a {value.GetType()}."
        );
        if (value is Array items)
        {
            foreach (object? item in (IEnumerable)items)
            {
                Walk(item, $"{path}[]", seen);
            }

            return;
        }

        for (Type? type = value.GetType(); type is not null; type = type.BaseType)
        {
            foreach (
                FieldInfo field in type.GetFields(
                    BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                )
            )
            {
                Walk(field.GetValue(value), $"{path}.{field.Name}", seen);
            }
        }
    }
}
