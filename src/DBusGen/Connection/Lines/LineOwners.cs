namespace DBusGen;

/// <summary>
/// Keeps a name's new owner from being blamed for the slots of a former one that hangs. It asks who owns a name while that name's line has no
/// room, and moves the slots to the former owner's own line when the answer changes.
/// </summary>
internal sealed class LineOwners(SlotBudget budget, LostReplies lostReplies, IBusProbe bus)
{
    /// <summary>The names that were asked about, by the serial of the question.</summary>
    private readonly Dictionary<long, Question> _questions = [];

    /// <summary>Call it when a line forms, or a call is abandoned. Only abandoned calls are a reason to ask more than once.</summary>
    public void OnTrouble(CallLine line, bool isForming)
    {
        bool isInDoubt = line.Owner is null || (isForming && line.AbandonedSlots > 0);
        if (isInDoubt)
        {
            AskIfFull(line, isAfterOverflow: false);
        }
    }

    /// <summary>The answers may have been dropped, and so may the errors that free the slots of an owner that has left.</summary>
    public void OnQueueOverflowed()
    {
        _questions.Clear();
        foreach (CallLine line in budget.Lines)
        {
            if (line.Destination.StartsWith(':'))
            {
                Ask(new Question(line.Destination, IsAfterOverflow: true));
            }
            else
            {
                AskIfFull(line, isAfterOverflow: true);
            }
        }
    }

    /// <summary>Returns whether the reply answers one of the questions.</summary>
    public bool TryTakeReply(Frame reply)
    {
        if (_questions.Count == 0 || !_questions.Remove(reply.ReplySerial, out Question? question))
        {
            return false;
        }

        if (reply.Type == DBusMessageType.MethodReturn && budget.FindLine(question.Name) is { } line)
        {
            OnOwner(line, AsciiText.Decode(reply.PeekFirstString()), question.IsAfterOverflow);
        }
        else if (question.Name.StartsWith(':') && reply.Has(HeaderField.ErrorName, DBusErrors.NameHasNoOwner))
        {
            lostReplies.OnDeparted(question.Name);
        }

        return true;
    }

    private void OnOwner(CallLine line, string owner, bool isAfterOverflow)
    {
        if (line.Owner is { } former && former != owner)
        {
            budget.MoveSlots(line, former);
            if (isAfterOverflow)
            {
                Ask(new Question(former, IsAfterOverflow: true));
            }
        }

        line.Owner = owner;
    }

    private void AskIfFull(CallLine line, bool isAfterOverflow)
    {
        bool isFull = line.Slots > 0 && !StandardNames.IsFixed(line.Destination) && !budget.HasRoomFor(line);
        var question = new Question(line.Destination, isAfterOverflow);

        // A bus that has stalled must not be sent a question for each call.
        if (isFull && !_questions.ContainsValue(question))
        {
            Ask(question);
        }
    }

    private void Ask(Question question) => _questions[bus.AskForOwner(question.Name)] = question;

    private sealed record Question(string Name, bool IsAfterOverflow);
}
