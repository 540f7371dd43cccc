namespace DBusGen;

/// <summary>
/// Lends the reserve to calls that wait for each other, such as long polls and the call that ends them. They look like calls to a service that
/// hangs, except that the service answers a ping, most callers still wait, and no more come than the bus has slots for.
/// </summary>
internal sealed class ReserveLoans(SlotBudget budget, IBusProbe bus)
{
    /// <summary>Call it now and then for each line that has calls waiting.</summary>
    public void Review(CallLine line)
    {
        if (Qualifies(line) && !budget.Holds(line.LoanPing) && bus.Ping(line.Destination) is not 0 and var ping)
        {
            line.LoanPing = ping;
            budget.Take(ping, line);
        }

        line.StandsStill = true;
    }

    /// <summary>Call it for each reply that has freed a slot. A ping that the bus's policy forbids counts as answered.</summary>
    public void OnReply(CallLine line, uint replySerial, ReplyKind kind)
    {
        if (replySerial == line.LoanPing && kind != ReplyKind.OverLimit && Qualifies(line))
        {
            line.LentSlots = line.Calls.Count;
            Decisions.Log.ReserveLent(line.Destination, line.LentSlots);
        }
    }

    /// <summary>Reloads never wait for each other, and stand still only because their service hangs.</summary>
    private static bool HasWaitingReload(CallLine line)
    {
        foreach (WaitingCall call in line.Calls)
        {
            if (call.IsReload)
            {
                return true;
            }
        }

        return false;
    }

    private bool Qualifies(CallLine line) =>
        budget.IsLimited
        && line.StandsStill
        && 2 * line.AbandonedSlots < line.Slots
        && line.Calls.Count <= budget.FreeCount
        && !HasWaitingReload(line);
}
