using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Objects;

/// <summary>A member together with its interface.</summary>
internal sealed record Member(string Interface, SourceMember Source)
{
    public string Name => Source.Name;

    public string FullName => $"{Interface}.{Name}";

    public string KindName => NameOf(Source.Kind);

    /// <summary>A property's type, or the arguments and results with their names.</summary>
    public string Shape =>
        Source switch
        {
            { Kind: MemberKind.Property } => Source.Signature,
            { Results.Count: > 0 } => $"{Parameters.List(Source.Arguments)} -> {Parameters.List(Source.Results)}",
            _ => Parameters.List(Source.Arguments),
        };

    public string Access =>
        Source switch
        {
            { CanWrite: false } => "read",
            { CanRead: false } => "write",
            _ => "readwrite",
        };

    public static string NameOf(MemberKind kind) =>
        kind switch
        {
            MemberKind.Method => "method",
            MemberKind.Property => "property",
            _ => "signal",
        };

    /// <summary>Parts what the user typed at its last dot. The interface is null if there is none.</summary>
    public static (string? Interface, string Name) Split(string text) =>
        text.LastIndexOf('.') is >= 0 and var dot ? (text[..dot], text[(dot + 1)..]) : (null, text);

    public override string ToString() => $"{FullName} {Shape}";
}
