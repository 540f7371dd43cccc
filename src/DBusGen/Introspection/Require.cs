using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Xml;
using DBusGen.Validation;

namespace DBusGen.Introspection;

/// <summary>The model's argument checks, which ensure that whatever can be built can also be written.</summary>
internal static class Require
{
    private const int MaxQuotedLength = 80;

    public static string Valid(
        string value,
        string? brokenRule,
        string what,
        [CallerArgumentExpression(nameof(value))] string? parameter = null
    )
    {
        ArgumentNullException.ThrowIfNull(value, parameter);
        return brokenRule is null ? value : throw new ArgumentException($"{Quote(value)} is not a valid {what}: {brokenRule}.", parameter);
    }

    public static string Text(string value, [CallerArgumentExpression(nameof(value))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(value, parameter);
        try
        {
            return XmlConvert.VerifyXmlChars(value);
        }
        catch (XmlException exception)
        {
            throw new ArgumentException($"{Quote(value)} contains a character that XML cannot carry.", parameter, exception);
        }
    }

    public static ImmutableArray<T> Items<T>(IEnumerable<T>? items, [CallerArgumentExpression(nameof(items))] string? parameter = null)
        where T : class
    {
        ImmutableArray<T> copy = [.. items ?? []];
        return copy.Any(item => item is null) ? throw new ArgumentException("The collection contains null.", parameter) : copy;
    }

    public static string SignatureOf(ImmutableArray<IntrospectionArgument> arguments, string parameter)
    {
        string signature = string.Concat(arguments.Select(argument => argument.Signature));
        return Valid(signature, SignatureRules.Check(signature), "signature", parameter);
    }

    /// <summary>Shortens a peer's text and replaces its control characters, since messages end up in logs and terminals.</summary>
    public static string Quote(string value) =>
        $"'{string.Concat(value.Take(MaxQuotedLength).Select(c => char.IsControl(c) ? '?' : c))}{(value.Length > MaxQuotedLength ? "..." : "")}'";
}
