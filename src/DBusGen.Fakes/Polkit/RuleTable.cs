using System.Collections.Concurrent;
using DBusGen.Polkit;

namespace DBusGen.Fakes.PolkitWire;

/// <summary>The installed actions, and who may do each.</summary>
internal sealed class RuleTable
{
    private readonly ConcurrentDictionary<(string Action, uint? UserId), PolkitResult> _rules = new();

    public Func<FakePolkitCheck, PolkitResult?>? Script { get; set; }

    public void Set(string action, uint? userId, PolkitResult result)
    {
        _rules[(action, userId)] = result;

        // The rule for everybody is what makes an action installed.
        _rules.TryAdd((action, null), PolkitResult.Denied);
    }

    /// <summary>Gives null for an action that is not installed.</summary>
    public PolkitResult? Decide(FakePolkitCheck check)
    {
        if (!_rules.TryGetValue((check.Action, null), out PolkitResult forEverybody))
        {
            return null;
        }

        return Script?.Invoke(check) ?? _rules.GetValueOrDefault((check.Action, check.UserId), forEverybody);
    }
}
