using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using static Microsoft.CodeAnalysis.DiagnosticSeverity;

namespace DBusGen.Generator.Diagnostics;

internal static partial class Rules
{
    private static readonly DiagnosticDescriptor Malformed = new(
        "DBUS100",
        "The file is not well-formed XML",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor OverLimit = new(
        "DBUS101",
        "The file is past a limit",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor NotIntrospection = new(
        "DBUS102",
        "The file is not introspection data",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor Repaired = new(
        "DBUS103",
        "Unescaped text was read as plain text",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor UnknownEncoding = new(
        "DBUS104",
        "The file's encoding is unknown",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor NotIncluded = new(
        "DBUS105",
        "Included content is left out",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor InvalidInterface = new(
        "DBUS106",
        "An interface is left out",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor InvalidMember = new(
        "DBUS107",
        "A member is left out",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor UnknownDirection = new(
        "DBUS108",
        "An unknown direction is read as 'in'",
        Message,
        Category,
        Info,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor Conflict = new(
        "DBUS109",
        "Two descriptions of a member conflict",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor MissingFile = new(
        "DBUS110",
        "The file cannot be read",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor InvalidMetadata = new(
        "DBUS111",
        "Item metadata is invalid",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor InvalidBoundType = new(
        "DBUS112",
        "A type cannot be bound",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor RepeatedInterface = new(
        "DBUS113",
        "A node has an interface twice",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor InvalidNamedType = new(
        "DBUS114",
        "A named type is left out",
        Message,
        Category,
        Info,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor Misplaced = new(
        "DBUS115",
        "An element is out of place",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor TiedXmlNotFound = new(
        "DBUS120",
        "The XML for an interface is not found",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor DisagreesWithXml = new(
        "DBUS121",
        "An interface disagrees with its XML",
        Message,
        Category,
        Error,
        isEnabledByDefault: true
    );

    /// <summary>The problems in XML input. The XML reader names them by number, since the tool runs it without the compiler.</summary>
    public static ImmutableArray<DiagnosticDescriptor> Xml { get; } =
        ImmutableArray.Create(
            Malformed,
            OverLimit,
            NotIntrospection,
            Repaired,
            UnknownEncoding,
            NotIncluded,
            InvalidInterface,
            InvalidMember,
            UnknownDirection,
            Conflict,
            MissingFile,
            InvalidMetadata,
            InvalidBoundType,
            RepeatedInterface,
            InvalidNamedType,
            Misplaced,
            TiedXmlNotFound,
            DisagreesWithXml
        );
}
