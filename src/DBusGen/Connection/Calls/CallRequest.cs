using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Everything about an outgoing call besides its bytes.</summary>
internal readonly struct CallRequest
{
    public required string? Destination { get; init; }

    public required ObjectPath Path { get; init; }

    public required string? Interface { get; init; }

    public required string Member { get; init; }

    /// <summary>The signature that the reply must have; null takes any.</summary>
    public required string? ReplySignature { get; init; }

    /// <summary>Makes the result from the whole reply, for a call that has no reader of its body.</summary>
    public Func<Frame, object>? Convert { get; init; }

    /// <summary>Sees the reply before anything else does, and may make the result itself.</summary>
    public IReplyReader? ReplyReader { get; init; }

    public TimeSpan? Timeout { get; init; }

    public CancellationToken CancellationToken { get; init; }

    public ErrorMap? Errors { get; init; }

    /// <summary>Sees the reply on the reader, in wire order with signals, so it must not run user code.</summary>
    public Action<Frame>? Observer { get; init; }

    /// <summary>Nothing may be sent after this call: a bus drops a monitor that sends.</summary>
    public bool EndsSending { get; init; }

    /// <summary>The runtime needs the call to keep its subscriptions right, so the program's own messages must not crowd it out.</summary>
    public bool IsUpkeep { get; init; }

    public string Name => Interface is null ? Member : $"{Interface}.{Member}";

    /// <inheritdoc cref="DBusCallContext.IsReload"/>
    public bool IsReload { get; init; }
}
