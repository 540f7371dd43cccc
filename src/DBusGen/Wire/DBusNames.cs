using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using DBusGen.Validation;

namespace DBusGen;

/// <summary>Checks names against the specification.</summary>
public static class DBusNames
{
    /// <summary>Whether this is a unique (<c>:1.7</c>) or well-known (<c>org.example.App</c>) bus name.</summary>
    public static bool IsBusName([NotNullWhen(true)] string? name) => NameRules.CheckBusName(name) is null;

    /// <summary>Whether this is an interface name. Error names follow the same rules.</summary>
    public static bool IsInterfaceName([NotNullWhen(true)] string? name) => NameRules.CheckInterface(name) is null;

    /// <summary>Whether this is a method or signal name.</summary>
    public static bool IsMemberName([NotNullWhen(true)] string? name) => NameRules.CheckMember(name) is null;

    internal static string RequireBusName(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null) =>
        Require(name, NameRules.CheckBusName(name), "bus name", parameter);

    internal static string RequireInterface(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null) =>
        Require(name, NameRules.CheckInterface(name), "interface name", parameter);

    internal static string RequireErrorName(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null) =>
        Require(name, NameRules.CheckInterface(name), "error name", parameter);

    internal static string RequireMember(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null) =>
        Require(name, NameRules.CheckMember(name), "member name", parameter);

    internal static string Require(string text, string? brokenRule, string kind, string? parameter)
    {
        ArgumentNullException.ThrowIfNull(text, parameter);
        return brokenRule is null
            ? text
            : throw new ArgumentException($"{DisplayText.Quote(text)} is not a valid {kind}: {brokenRule}.", parameter);
    }
}
