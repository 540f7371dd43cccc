using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Diagnostics;

/// <summary>
/// The mistakes in C# declarations. Each message is composed where the mistake is found, since the advice depends on the case.
/// </summary>
[SuppressMessage(
    "MicrosoftCodeAnalysisReleaseTracking",
    "RS2008:Enable analyzer release tracking",
    Justification = "docs/diagnostics.md lists the rules, and a test keeps it true."
)]
internal static class Rules
{
    public static readonly DiagnosticDescriptor UnsupportedType = Error("DBUS001", "D-Bus has no such type");
    public static readonly DiagnosticDescriptor UnmarkedType = Error("DBUS002", "A type does not say how it travels");
    public static readonly DiagnosticDescriptor NullableValue = Error("DBUS003", "D-Bus has no null");
    public static readonly DiagnosticDescriptor RecursiveType = Error("DBUS004", "A type contains itself");
    public static readonly DiagnosticDescriptor DictionaryKey = Error("DBUS005", "A dictionary key must be a basic type");
    public static readonly DiagnosticDescriptor SignatureLimit = Error("DBUS006", "A signature is over the limits");
    public static readonly DiagnosticDescriptor SignatureMismatch = Error("DBUS007", "A type does not have the stated signature");
    public static readonly DiagnosticDescriptor InvalidName = Error("DBUS008", "A name is not valid on D-Bus");
    public static readonly DiagnosticDescriptor DuplicateName = Error("DBUS009", "A name is used twice");
    public static readonly DiagnosticDescriptor RefParameter = Error("DBUS010", "A parameter is passed by reference");
    public static readonly DiagnosticDescriptor Generic = Error("DBUS011", "An interface or method is generic");
    public static readonly DiagnosticDescriptor MisplacedContext = Error("DBUS012", "A token or call context is not the last parameter");
    public static readonly DiagnosticDescriptor NoReplyResult = Error("DBUS013", "A no-reply method returns a value");
    public static readonly DiagnosticDescriptor SignalResult = Error("DBUS014", "An event's delegate returns a value");
    public static readonly DiagnosticDescriptor UnsupportedMember = Error("DBUS015", "D-Bus has no such member");
    public static readonly DiagnosticDescriptor InvalidAccessor = Error("DBUS016", "A method cannot be a property's accessor");
    public static readonly DiagnosticDescriptor UnmarkedBase = Error("DBUS017", "A base interface is not a D-Bus interface");
    public static readonly DiagnosticDescriptor NotConstructible = Error("DBUS018", "A type cannot be created from its members");
    public static readonly DiagnosticDescriptor EmptyStruct = Error("DBUS019", "A struct has no member");
    public static readonly DiagnosticDescriptor UnknownOrder = Error("DBUS020", "The order of a struct's members is unknown");
    public static readonly DiagnosticDescriptor InvalidUnknownKeys = Error("DBUS021", "A member cannot hold unknown keys");
    public static readonly DiagnosticDescriptor ConflictingAttributes = Error("DBUS022", "Two attributes contradict each other");
    public static readonly DiagnosticDescriptor InvalidConverter = Error("DBUS023", "A type is not a converter");
    public static readonly DiagnosticDescriptor InvalidError = Error("DBUS024", "A class cannot stand for an error");
    public static readonly DiagnosticDescriptor Unreachable = Error("DBUS025", "Generated code cannot use a symbol");
    public static readonly DiagnosticDescriptor NameTaken = Error("DBUS026", "The name of a generated class is taken");
    public static readonly DiagnosticDescriptor InvalidBindings = Error("DBUS027", "Bindings are asked for the wrong type");
    public static readonly DiagnosticDescriptor DeclaredByXml = Error("DBUS028", "A declaration uses a type generated from XML");
    public static readonly DiagnosticDescriptor VariantType = Error("DBUS029", "A variant cannot hold a type");
    public static readonly DiagnosticDescriptor InvalidObjectLink = Error("DBUS030", "A member cannot give proxies");

    public static ImmutableArray<DiagnosticDescriptor> All { get; } =
    [
        UnsupportedType,
        UnmarkedType,
        NullableValue,
        RecursiveType,
        DictionaryKey,
        SignatureLimit,
        SignatureMismatch,
        InvalidName,
        DuplicateName,
        RefParameter,
        Generic,
        MisplacedContext,
        NoReplyResult,
        SignalResult,
        UnsupportedMember,
        InvalidAccessor,
        UnmarkedBase,
        NotConstructible,
        EmptyStruct,
        UnknownOrder,
        InvalidUnknownKeys,
        ConflictingAttributes,
        InvalidConverter,
        InvalidError,
        Unreachable,
        NameTaken,
        InvalidBindings,
        DeclaredByXml,
        VariantType,
        InvalidObjectLink,
    ];

    private static DiagnosticDescriptor Error(string id, string title) =>
        new(id, title, "{0}", "DBusGen", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
