using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using static Microsoft.CodeAnalysis.DiagnosticSeverity;

namespace DBusGen.Generator.Diagnostics;

/// <summary>
/// The mistakes in C# declarations. Each message is composed where the mistake is found, since the advice depends on the case.
/// </summary>
internal static partial class Rules
{
    private const string Message = "{0}";
    private const string Category = "DBusGen";

    public static readonly DiagnosticDescriptor UnsupportedType = new(
        "DBUS001",
        "D-Bus has no such type",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnmarkedType = new(
        "DBUS002",
        "A type does not say how it travels",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NullableValue = new(
        "DBUS003",
        "D-Bus has no null",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor RecursiveType = new(
        "DBUS004",
        "A type contains itself",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor DictionaryKey = new(
        "DBUS005",
        "A dictionary key must be a basic type",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor SignatureLimit = new(
        "DBUS006",
        "A signature is over the limits",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor SignatureMismatch = new(
        "DBUS007",
        "A type does not have the stated signature",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidName = new(
        "DBUS008",
        "A name is not valid on D-Bus",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor DuplicateName = new(
        "DBUS009",
        "A name is used twice",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor RefParameter = new(
        "DBUS010",
        "A parameter is passed by reference",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor Generic = new(
        "DBUS011",
        "An interface or method is generic",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor MisplacedContext = new(
        "DBUS012",
        "A token or call context is not the last parameter",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NoReplyResult = new(
        "DBUS013",
        "A no-reply method returns a value",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor SignalResult = new(
        "DBUS014",
        "An event's delegate returns a value",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnsupportedMember = new(
        "DBUS015",
        "D-Bus has no such member",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidAccessor = new(
        "DBUS016",
        "A method cannot be a property's accessor",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnmarkedBase = new(
        "DBUS017",
        "A base interface is not a D-Bus interface",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NotConstructible = new(
        "DBUS018",
        "A type cannot be created from its members",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor EmptyStruct = new(
        "DBUS019",
        "A struct has no member",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor UnknownOrder = new(
        "DBUS020",
        "The order of a struct's members is unknown",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidUnknownKeys = new(
        "DBUS021",
        "A member cannot hold unknown keys",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor ConflictingAttributes = new(
        "DBUS022",
        "Two attributes contradict each other",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidConverter = new(
        "DBUS023",
        "A type is not a converter",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidError = new(
        "DBUS024",
        "A class cannot stand for an error",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor Unreachable = new(
        "DBUS025",
        "Generated code cannot use a symbol",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor NameTaken = new(
        "DBUS026",
        "The name of a generated class is taken",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidBindings = new(
        "DBUS027",
        "Bindings are asked for the wrong type",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor DeclaredByXml = new(
        "DBUS028",
        "A declaration uses a type generated from XML",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor VariantType = new(
        "DBUS029",
        "A variant cannot hold a type",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor InvalidObjectLink = new(
        "DBUS030",
        "A member cannot give proxies",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor OldLanguage = new(
        "DBUS031",
        "The C# version is too old",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    // Not a warning, which would fail the builds of existing programs.
    public static readonly DiagnosticDescriptor SilentWatch = new(
        "DBUS032",
        "A watched property is never announced",
        Message,
        Category,
        Info,
        isEnabledByDefault: true
    );

    /// <summary>What the analyzer of declarations reports.</summary>
    public static ImmutableArray<DiagnosticDescriptor> All { get; } =
        ImmutableArray.Create(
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
            SilentWatch
        );
}
