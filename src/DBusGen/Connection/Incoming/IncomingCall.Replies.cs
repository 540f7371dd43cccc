using System.Runtime.InteropServices;

namespace DBusGen.CompilerServices;

// Each way of answering ends the call, and none throws.
public sealed partial class IncomingCall
{
    private bool WantsReply => (Frame.Flags & DBusMessageFlags.NoReplyExpected) == 0;

    /// <summary>Answers with no value.</summary>
    public void Return() => Return<object?>(null, static (_, _) => { });

    /// <summary>Answers with a value. Its handles are closed once the reply has duplicates of them.</summary>
    public void Return<T>(T value, WriteValue<T> write)
    {
        OutgoingMessage reply = BeginReturn();
        Exception? failure = null;
        try
        {
            write(reply.Writer, value);
            SendReturn(ref reply, SendMode.Reply);
        }
        catch (Exception error)
        {
            failure = error;
        }

        EndReturn(ref reply, failure);
    }

    /// <summary>Answers when the task ends.</summary>
    public void Await(Task task) => Await(new ValueTask(task));

    /// <summary>Answers when the task ends.</summary>
    public void Await(ValueTask task)
    {
        if (task.IsCompleted)
        {
            task.GetAwaiter().GetResult();
            Return();
        }
        else
        {
            PendingReturn.Start(this, task);
        }
    }

    /// <summary>Answers with the task's result.</summary>
    public void Await<T>(Task<T> task, WriteValue<T> write) => Await(new ValueTask<T>(task), write);

    /// <summary>Answers with the task's result.</summary>
    public void Await<T>(ValueTask<T> task, WriteValue<T> write)
    {
        if (task.IsCompleted)
        {
            Return(task.GetAwaiter().GetResult(), write);
        }
        else
        {
            PendingReturn<T>.Start(this, task, write);
        }
    }

    /// <summary>Writes and queues the answer under a lock, having first waited for room outside it.</summary>
    internal void ReturnUnder<T>(RankedLock gate, T value, WriteValue<T> write)
    {
        OutgoingMessage reply = BeginReturn();
        Exception? failure = null;
        try
        {
            Link.WaitForRoomToReply();
            using (gate.Enter())
            {
                write(reply.Writer, value);
                ThrowIfLeaving();
                SendReturn(ref reply, SendMode.Always);
            }
        }
        catch (Exception error)
        {
            failure = error;
        }

        EndReturn(ref reply, failure);
    }

    /// <summary>Answers with a handler's own message, or leaves answering to it.</summary>
    internal void ReturnMessage(DBusMessage? reply)
    {
        try
        {
            Leave();
            if (reply is not null && WantsReply)
            {
                Link.Send(reply, SendMode.Reply);
            }
        }
        catch (Exception error)
        {
            FailToReturn(error);
            return;
        }

        Finish(null, reply?.ErrorName);
    }

    /// <summary>
    /// Call it after reading what is exported. Disposal unexports everything before the link closes, so what was read may be only a part.
    /// </summary>
    internal void ThrowIfLeaving()
    {
        if (Link.Context.IsDisposed)
        {
            throw UnknownObject();
        }
    }

    internal void Fail(Exception error)
    {
        if (_isDecoding)
        {
            _loans?.Revoke();
        }

        StartTelemetry();
        string? errorName = null;
        try
        {
            (errorName, string text) = Explain(error);
            Leave();

            // With no answer the caller learns that the service has left, and does not take the object for removed.
            if (!(Link.Context.IsDisposed && errorName == DBusErrors.UnknownObject))
            {
                ErrorReply.Send(Link, Frame, SendMode.Reply, errorName, text, (error as DBusException)?.ExtraBody);
            }
        }
        catch (Exception second) when (Link.SendFailure is null && error is DBusException { ExtraBody.Count: > 0 })
        {
            FailToReturn(second);
            return;
        }
        catch (Exception second)
        {
            ReportUnlessLost("could not be answered", second);
            Leave();
        }

        Finish(error, errorName);
    }

    private OutgoingMessage BeginReturn()
    {
        Leave();
        OutgoingMessage reply = OutgoingMessage.BeginReply(DBusMessageType.MethodReturn, Frame);
        reply.AddFields(_method!.ReplyFields);
        reply.BeginBody();
        reply.Writer.Argument = "result";
        return reply;
    }

    private void SendReturn(ref OutgoingMessage reply, SendMode mode)
    {
        if (WantsReply)
        {
            Link.Send(ref reply, mode);
        }
    }

    private void EndReturn(ref OutgoingMessage reply, Exception? failure)
    {
        List<SafeHandle>? given = reply.Writer.TypedHandles;
        reply.Writer.Buffers?.ForEach(static buffer => buffer.Dispose());
        reply.Dispose();
        Descriptors.CloseAll(CollectionsMarshal.AsSpan(given));
        if (failure is null)
        {
            Finish(null, null);
        }
        else
        {
            FailToReturn(failure);
        }
    }

    private void FailToReturn(Exception error)
    {
        // Fail reports every exception except a DBusException, so report that one here. An object that went during a listing is no fault.
        if (error is DBusException { ErrorName: not DBusErrors.UnknownObject })
        {
            ReportUnlessLost("could not be answered", error);
        }

        Fail(error);
    }

    /// <summary>Ends the handler's hold on its object, and sends the changes that it made.</summary>
    private void Leave()
    {
        _intake.Dispatcher?.ReadForwardedChanges();
        HandlerScope?.Dispose();
        HandlerScope = null;
        _target = null;
        _intake.Dispatcher?.TryFlushChanges();
    }

    private (string Name, string Text) Explain(Exception error)
    {
        if (_isDecoding && error is OutOfMemoryException)
        {
            Link.Context.Errors.Report($"{Frame.Describe()} could not be decoded.", error);
            return (DBusErrors.NoMemory, "The service has no memory for the arguments.");
        }

        if (_isDecoding)
        {
            return (DBusErrors.InvalidArgs, error is DBusException ? error.Message : WithDetails("The arguments are not valid.", error));
        }

        if ((_errors?.GetErrorName(error) ?? (error as DBusException)?.ErrorName) is { } name)
        {
            return (name, error.Message);
        }

        if (error is OperationCanceledException && CancellationToken.IsCancellationRequested)
        {
            return (DBusErrors.Failed, "The object went away before the call had finished.");
        }

        Link.Context.Errors.Report($"{Frame.Describe()} failed.", error);
        return (DBusErrors.Failed, WithDetails("The service failed to handle the call.", error));
    }

    private string WithDetails(string text, Exception error) =>
        Link.Context.Options.IncludeExceptionDetails ? $"{text} {error.GetType()}: {error.Message}" : text;

    private void ReportUnlessLost(string what, Exception error)
    {
        if (Link.SendFailure is null)
        {
            Link.Context.Errors.Report($"{Frame.Describe()} {what}.", error);
        }
    }
}
