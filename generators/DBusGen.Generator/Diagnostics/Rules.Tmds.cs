using Microsoft.CodeAnalysis;
using static Microsoft.CodeAnalysis.DiagnosticSeverity;

namespace DBusGen.Generator.Diagnostics;

// Only what cannot be right is a warning, since a warning fails the builds of many existing programs.
internal static partial class Rules
{
    public static readonly DiagnosticDescriptor TmdsInterface = new(
        "DBUS033",
        "A Tmds.DBus interface can be ported",
        Message,
        Category,
        Info,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor HalfPorted = new(
        "DBUS034",
        "An interface is only half ported from Tmds.DBus",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor TmdsProxy = new(
        "DBUS036",
        "Tmds.DBus cannot make a proxy of a DBusGen interface",
        Message,
        Category,
        Warning,
        isEnabledByDefault: true
    );

    public static readonly DiagnosticDescriptor TmdsMeaning = new(
        "DBUS035",
        "A declaration means something else in Tmds.DBus",
        Message,
        Category,
        Info,
        isEnabledByDefault: true
    );
}
