namespace DBusGen;

/// <summary>
/// Keeps a name's new owner from being blamed for the slots of a former one that hangs. It asks who owns a name while that name's line has no
/// room, and moves the slots to the former owner's own line when the answer changes.
/// </summary>
internal sealed class LineOwners(SlotBudget budget, IBusProbe bus)
{
    /// <summary>The names that were asked about, by the serial of the question.</summary>
    private readonly Dictionary<long, string> _questions = [];

    /// <summary>Call it when a line forms, or a call is abandoned. Only abandoned calls are a reason to ask more than once.</summary>
    public void OnTrouble(CallLine line, bool isForming)
    {
        bool isInDoubt = line.Owner is null || (isForming && line.AbandonedSlots > 0);
        if (isInDoubt)
        {
            AskIfFull(line);
        }
    }

    /// <summary>The answers may have been dropped, and so may the errors that free the slots of an owner that has left.</summary>
    public void OnQueueOverflowed()
    {
        _questions.Clear();
        foreach (CallLine line in budget.Lines)
        {
            AskIfFull(line);
        }
    }

    /// <summary>Returns whether the reply answers one of the questions.</summary>
    public bool TryTakeReply(Frame reply)
    {
        if (_questions.Count == 0 || !_questions.Remove(reply.ReplySerial, out string? name))
        {
            return false;
        }

        if (reply.Type == DBusMessageType.MethodReturn && budget.FindLine(name) is { } line)
        {
            string owner = AsciiText.Decode(reply.PeekFirstString());
            if (line.Owner is { } former && former != owner)
            {
                budget.MoveSlots(line, former);
            }

            line.Owner = owner;
        }

        return true;
    }

    private void AskIfFull(CallLine line)
    {
        bool isFull = line.Slots > 0 && !StandardNames.IsFixed(line.Destination) && !budget.HasRoomFor(line);

        // A bus that has stalled must not be sent a question for each call.
        if (isFull && !_questions.ContainsValue(line.Destination))
        {
            _questions[bus.AskForOwner(line.Destination)] = line.Destination;
        }
    }
}
