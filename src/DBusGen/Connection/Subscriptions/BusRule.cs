namespace DBusGen;

/// <summary>A match rule that subscribers need. The bus holds either this rule or a wider one that covers it.</summary>
internal sealed class BusRule(DBusMatchRule rule, string text)
{
    public DBusMatchRule Rule { get; } = rule;

    public string Text { get; } = text;

    /// <summary>
    /// The rules that could stand in for this one, narrowest first. Every rule has the same steps, and null where one is no wider.
    /// </summary>
    public DBusMatchRule?[] Widenings => field ??= Widen();

    /// <summary>The texts of <see cref="Widenings"/>.</summary>
    public string?[] WiderTexts => field ??= Array.ConvertAll(Widenings, static wider => wider?.ToString());

    /// <summary>How many subscribers asked for this very rule.</summary>
    public int Users { get; set; }

    /// <summary>The wider rule that stands in for this one, if any.</summary>
    public BusRule? Cover { get; set; }

    /// <summary>The rules that this one stands in for.</summary>
    public HashSet<BusRule> Covered => field ??= [];

    /// <summary>The request that gave this rule to the present link's bus, if it has been made.</summary>
    public Task? Added { get; set; }

    /// <summary>The rule that the bus holds for this one.</summary>
    public BusRule Effective => Cover?.Effective ?? this;

    /// <summary>
    /// Leaves out the conditions under which dbus-broker withholds messages that match: the root as a namespace, an empty argument path,
    /// and any argument but the first. Local matching still applies them.
    /// </summary>
    public static DBusMatchRule Simplify(DBusMatchRule rule)
    {
        if (rule.Eavesdrop)
        {
            return rule;
        }

        return rule with
        {
            PathNamespace = rule.PathNamespace == ObjectPath.Root ? default(ObjectPath?) : rule.PathNamespace,
            ArgsByIndex = rule.ArgAt(0) is { } first ? [first] : [],
            ArgPathsByIndex = rule.ArgPathAt(0) is { Length: > 0 } path ? [path] : [],
        };
    }

    private DBusMatchRule?[] Widen()
    {
        DBusMatchRule? anyTree = Rule.PathNamespace is null ? null : Rule with { PathNamespace = null };
        if (Rule.Eavesdrop)
        {
            // A wider rule would bring the private traffic of the whole bus.
            return [anyTree, null, null, null, null];
        }

        var anything = new DBusMatchRule { Type = Rule.Type };
        DBusMatchRule ofMember = anything with { Interface = Rule.Interface, Member = Rule.Member };
        DBusMatchRule?[] widenings =
        [
            anyTree,
            ofMember with
            {
                Sender = Rule.Sender,
            },
            anything with
            {
                Sender = Rule.Sender,
            },
            ofMember,
            anything,
        ];
        return Array.ConvertAll(widenings, wider => wider?.ToString() == Text ? null : wider);
    }
}
