namespace DBusGen.Generator.Xml.Documents;

/// <summary>What can be wrong with XML input. Each value is the number in its diagnostic's id.</summary>
internal enum XmlRule
{
    Malformed = 100,
    OverLimit = 101,
    NotIntrospection = 102,
    Repaired = 103,
    UnknownEncoding = 104,
    NotIncluded = 105,
    InvalidInterface = 106,
    InvalidMember = 107,
    UnknownDirection = 108,
    Conflict = 109,
    MissingFile = 110,
    InvalidMetadata = 111,
    InvalidBoundType = 112,
    RepeatedInterface = 113,
    InvalidNamedType = 114,
    Misplaced = 115,
    TiedXmlNotFound = 120,
    DisagreesWithXml = 121,
}

internal enum XmlSeverity
{
    Info,
    Warning,
    Error,
}

internal static class XmlRules
{
    public static string Id(this XmlRule rule) => $"DBUS{(int)rule}";

    /// <summary>A flaw in someone else's file is a warning wherever the rest of that file is still usable.</summary>
    public static XmlSeverity Severity(this XmlRule rule) =>
        rule switch
        {
            XmlRule.UnknownDirection or XmlRule.InvalidNamedType => XmlSeverity.Info,
            XmlRule.NotIntrospection
            or XmlRule.Repaired
            or XmlRule.UnknownEncoding
            or XmlRule.NotIncluded
            or XmlRule.InvalidInterface
            or XmlRule.InvalidMember
            or XmlRule.RepeatedInterface
            or XmlRule.Misplaced => XmlSeverity.Warning,
            _ => XmlSeverity.Error,
        };
}
