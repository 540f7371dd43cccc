using DBusGen.Validation;

namespace DBusGen;

/// <summary>Selects messages. Every condition that is set must hold; an empty rule matches everything.</summary>
public sealed record DBusMatchRule
{
    internal const int MaxArgumentIndex = 63;

    /// <summary>The kind of message.</summary>
    public DBusMessageType? Type
    {
        get;
        init =>
            field = value is null or (>= DBusMessageType.MethodCall and <= DBusMessageType.Signal)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Type));
    }

    /// <summary>The sender. In a subscription, a well-known name stands for whoever owns it at the time.</summary>
    public string? Sender
    {
        get;
        init => field = value is null ? null : DBusNames.RequireBusName(value, nameof(Sender));
    }

    /// <summary>The interface.</summary>
    public string? Interface
    {
        get;
        init => field = value is null ? null : DBusNames.RequireInterface(value, nameof(Interface));
    }

    /// <summary>The method or signal.</summary>
    public string? Member
    {
        get;
        init => field = value is null ? null : DBusNames.RequireMember(value, nameof(Member));
    }

    /// <summary>The object. A bus refuses a rule that also has <see cref="PathNamespace"/>.</summary>
    public ObjectPath? Path { get; init; }

    /// <summary>An object together with all objects below it.</summary>
    public ObjectPath? PathNamespace { get; init; }

    /// <summary>The recipient's unique name.</summary>
    public string? Destination
    {
        get;
        init => field = value is null ? null : DBusNames.RequireBusName(value, nameof(Destination));
    }

    /// <summary><c>argN</c>: string arguments that must be equal, by index from 0 to 63.</summary>
    public IReadOnlyDictionary<int, string> Args
    {
        get => ToDictionary(ArgsByIndex);
        init => ArgsByIndex = ToArray(value, nameof(Args));
    }

    /// <summary>
    /// <c>argNpath</c>: string or path arguments that must be equal, or of which one ends in <c>/</c> and begins the other.
    /// </summary>
    public IReadOnlyDictionary<int, string> ArgPaths
    {
        get => ToDictionary(ArgPathsByIndex);
        init => ArgPathsByIndex = ToArray(value, nameof(ArgPaths));
    }

    /// <summary><c>arg0namespace</c>: the first argument must be this name, or begin with it and a dot.</summary>
    public string? Arg0Namespace
    {
        get;
        init =>
            field = value is null
                ? null
                : DBusNames.Require(value, NameRules.CheckBusNamespace(value), "name prefix", nameof(Arg0Namespace));
    }

    /// <summary>Also asks for messages meant for others. Buses deprecate this in favour of monitors.</summary>
    public bool Eavesdrop { get; init; }

    /// <summary>Null where an argument has no condition. The arrays end with the last one that has.</summary>
    internal string?[] ArgsByIndex { get; init; } = [];

    /// <inheritdoc cref="ArgsByIndex"/>
    internal string?[] ArgPathsByIndex { get; init; } = [];

    /// <summary>How many leading arguments the rule looks at.</summary>
    internal int ArgumentCount => Math.Max(Math.Max(ArgsByIndex.Length, ArgPathsByIndex.Length), Arg0Namespace is null ? 0 : 1);

    /// <summary>Parses the text form, such as <c>type='signal',member='Changed'</c>.</summary>
    /// <exception cref="FormatException">The text is not a match rule.</exception>
    public static DBusMatchRule Parse(string text) => MatchRuleText.Parse(text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>
    /// Tests a message as a bus would, except that <see cref="Sender"/> and <see cref="Destination"/> are compared as they stand.
    /// </summary>
    public bool Matches(DBusMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        return (Type is null || Type == message.Type)
            && (Sender is null || Sender == message.Sender)
            && (Interface is null || Interface == message.Interface)
            && (Member is null || Member == message.Member)
            && (Destination is null || Destination == message.Destination)
            && (Path is null || Path == message.Path)
            && (PathNamespace is not { } root || message.Path?.IsWithin(root) == true)
            && ArgumentMatcher.Create(this)?.Matches(message.Body.Open(), message.Signature) != false;
    }

    /// <summary>Whether two rules have the same conditions.</summary>
    public bool Equals(DBusMatchRule? other) => other is not null && ToString() == other.ToString();

    /// <inheritdoc/>
    public override int GetHashCode() => ToString().GetHashCode(StringComparison.Ordinal);

    /// <summary>The text form that <c>AddMatch</c> takes.</summary>
    public override string ToString() => MatchRuleText.Format(this);

    internal string? ArgAt(int index) => index < ArgsByIndex.Length ? ArgsByIndex[index] : null;

    internal string? ArgPathAt(int index) => index < ArgPathsByIndex.Length ? ArgPathsByIndex[index] : null;

    /// <summary>Names the conditions that a bus does not allow together, if any.</summary>
    internal string? FindConflict()
    {
        for (int i = 0; i < ArgumentCount; i++)
        {
            if ((ArgAt(i) is null ? 0 : 1) + (ArgPathAt(i) is null ? 0 : 1) + (i == 0 && Arg0Namespace is not null ? 1 : 0) > 1)
            {
                return $"argument {i} has more than one condition";
            }
        }

        return Path is not null && PathNamespace is not null ? "path and path_namespace exclude each other" : null;
    }

    private static string?[] ToArray(IReadOnlyDictionary<int, string> arguments, string parameter)
    {
        ArgumentNullException.ThrowIfNull(arguments, parameter);
        string?[] values = [];
        foreach ((int index, string value) in arguments)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)index, (uint)MaxArgumentIndex, parameter);
            Array.Resize(ref values, Math.Max(values.Length, index + 1));
            values[index] = value ?? throw new ArgumentNullException(parameter);
        }

        return values;
    }

    private static Dictionary<int, string> ToDictionary(string?[] values) =>
        values.Index().Where(static entry => entry.Item is not null).ToDictionary(static entry => entry.Index, static entry => entry.Item!);
}
