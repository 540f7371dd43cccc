using System.Text;

namespace DBusGen;

/// <summary>
/// The match rules that the bus holds for us. Subscribers share them, and many are replaced by a wider one, since a bus allows only so
/// many.
/// A rule is always added before those that it replaces are removed, and a bus sends a message once however many rules match: so there is
/// no gap and no duplicate. The registry's lock guards it.
/// </summary>
/// <param name="currentLink">Gives the link to ask on, which changes on reconnecting.</param>
/// <param name="onRefused">Runs, on any thread, when the bus refuses a rule that subscribers already relied on.</param>
internal sealed class BusMatches(Func<ICallChannel> currentLink, Action onRefused)
{
    // Half of what a system bus allows a connection, which leaves room for replacing rules and for those added by hand.
    private const int MaxHeld = 256;

    // A wider rule brings unwanted signals, so it is used only while it replaces at least this many rules.
    private const int WorthWidening = 8;

    // Both daemons refuse a longer rule.
    private const int MaxRuleBytes = 1024;

    private readonly Dictionary<string, BusRule> _needed = [];
    private readonly HashSet<BusRule> _held = [];
    private bool _isClosed;

    public BusRule Acquire(DBusMatchRule wanted)
    {
        DBusMatchRule simplified = BusRule.Simplify(wanted);
        string text = simplified.ToString();
        if (!_needed.TryGetValue(text, out BusRule? rule))
        {
            rule = new BusRule(simplified, text);
            _needed.Add(text, rule);
            Place(rule);
        }

        rule.Users++;
        return rule;
    }

    /// <summary>Completes once the bus has the rule. A request that was refused is made again.</summary>
    public Task WhenAdded(BusRule rule)
    {
        BusRule held = rule.Effective;
        if (IsMissing(held))
        {
            held.Added = BusCalls.AddMatchAsync(currentLink(), held.Text);
        }
        else if (held.Added!.IsFaulted)
        {
            // The request is late or its answer was lost. Making it again would give the bus the rule twice.
            held.Added = BusCalls.RoundTripAsync(currentLink());
        }

        return held.Added;
    }

    public void Release(BusRule rule)
    {
        rule.Users--;
        if (rule.Users == 0 && !_isClosed)
        {
            Drop(rule);
        }
    }

    /// <summary>The bus's reason for refusing the rule, if it did.</summary>
    public static DBusException? FindRefusal(BusRule rule) =>
        IsMissing(rule.Effective)
        && rule.Effective.Added?.Exception?.InnerException is DBusException { ErrorName: not DBusErrors.Disconnected } error
            ? error
            : null;

    public void OnLinkLost()
    {
        foreach (BusRule rule in _held)
        {
            rule.Added = null;
        }
    }

    /// <summary>The rules have gone with the connection.</summary>
    public void Close()
    {
        _isClosed = true;
        _needed.Clear();
        _held.Clear();
    }

    /// <summary>Adds the rules that the current link lacks.</summary>
    public void Restore(List<Task> requests)
    {
        foreach (BusRule rule in _held)
        {
            requests.Add(WhenAdded(rule));
        }
    }

    /// <summary>Whether the bus is known not to have the rule. A timeout says nothing of that.</summary>
    private static bool IsMissing(BusRule held) =>
        held.Added is null || (held.Added.IsFaulted && !BusCalls.IsUnanswered(held.Added.Exception!.InnerException));

    private static void SetCover(BusRule rule, BusRule cover)
    {
        rule.Cover = cover;
        cover.Covered.Add(rule);
    }

    private static bool Fits(string? text) => text is not null && Encoding.UTF8.GetByteCount(text) <= MaxRuleBytes;

    /// <summary>Puts a rule under a wider one, or else among those that the bus is to hold.</summary>
    private void Place(BusRule rule)
    {
        foreach (string? text in rule.WiderTexts)
        {
            if (text is not null && _needed.TryGetValue(text, out BusRule? cover))
            {
                SetCover(rule, cover);
                return;
            }
        }

        _held.Add(rule);
        if (!Fits(rule.Text) && Array.FindIndex(rule.WiderTexts, Fits) is >= 0 and var step)
        {
            Widen(rule.Widenings[step]!);
        }
        else if (HasTwin(rule))
        {
            Widen(rule.Widenings[0]!);
        }
        else if (_held.Count > MaxHeld && ChooseWidening() is { } wider)
        {
            Widen(wider);
        }
    }

    /// <summary>
    /// When dbus-daemon removes a rule, it ignores the value of path_namespace. So it must never hold two rules that differ only in that.
    /// </summary>
    private bool HasTwin(BusRule rule)
    {
        if (rule.Rule.PathNamespace is not null)
        {
            foreach (BusRule other in _held)
            {
                if (other != rule && other.WiderTexts[0] == rule.WiderTexts[0])
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Finds the narrowest rule that replaces enough of those held.</summary>
    private DBusMatchRule? ChooseWidening()
    {
        BusRule[] held = [.. _held];
        for (int step = 0; step < held[0].WiderTexts.Length; step++)
        {
            Dictionary<string, int> counts = [];
            DBusMatchRule? best = null;
            int bestCount = WorthWidening - 1;
            foreach (BusRule rule in held)
            {
                if (rule.WiderTexts[step] is not { } text)
                {
                    continue;
                }

                counts[text] = counts.GetValueOrDefault(text) + 1;
                if (counts[text] > bestCount)
                {
                    best = rule.Widenings[step];
                    bestCount = counts[text];
                }
            }

            if (best is not null)
            {
                return best;
            }
        }

        return null;
    }

    private void Widen(DBusMatchRule wider)
    {
        string text = wider.ToString();
        if (!_needed.TryGetValue(text, out BusRule? cover))
        {
            cover = new BusRule(wider, text);
            _needed.Add(text, cover);
            _held.Add(cover);
        }

        AddInPlaceOfOthers(cover);
        foreach (BusRule rule in (BusRule[])[.. _held])
        {
            if (Array.IndexOf(rule.WiderTexts, text) >= 0)
            {
                _held.Remove(rule);
                RemoveFromBus(rule);
                SetCover(rule, cover);
            }
        }

        Decisions.Log.RuleWidened(text, cover.Covered.Count);
    }

    /// <summary>Gives up a rule that no subscriber asks for itself. Those that it covered find other places first.</summary>
    private void Drop(BusRule rule)
    {
        _needed.Remove(rule.Text);
        _held.Remove(rule);
        if (rule.Covered.Count > 0)
        {
            Decisions.Log.RuleNarrowed(rule.Text, rule.Covered.Count);
        }

        foreach (BusRule covered in rule.Covered)
        {
            covered.Cover = null;
            Place(covered);
        }

        foreach (BusRule covered in rule.Covered)
        {
            AddInPlaceOfOthers(covered);
        }

        RemoveFromBus(rule);
        if (rule.Cover is not { } cover)
        {
            return;
        }

        cover.Covered.Remove(rule);
        bool hasRoomToNarrow = cover.Covered.Count < WorthWidening && _held.Count <= MaxHeld / 2;
        if (cover.Users == 0 && (cover.Covered.Count == 0 || hasRoomToNarrow))
        {
            Drop(cover);
        }
    }

    private void AddInPlaceOfOthers(BusRule rule)
    {
        if (IsMissing(rule.Effective))
        {
            WhenAdded(rule)
                .ContinueWith(
                    failed =>
                    {
                        if (!BusCalls.IsUnanswered(failed.Exception!.InnerException))
                        {
                            onRefused();
                        }
                    },
                    CancellationToken.None,
                    TaskContinuationOptions.OnlyOnFaulted,
                    TaskScheduler.Default
                );
        }
    }

    private void RemoveFromBus(BusRule rule)
    {
        // Remove the rule even if adding it failed: after a timeout, the bus may have it all the same.
        if (rule.Added is not null)
        {
            BusCalls.RemoveMatch(currentLink(), rule.Text);
        }

        rule.Added = null;
    }
}
