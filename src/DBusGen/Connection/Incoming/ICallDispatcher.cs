using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service layer, as the connection sees it. A client that exports nothing has none.</summary>
internal interface ICallDispatcher
{
    /// <summary>The lanes of the exports that have a synchronization context.</summary>
    IEnumerable<Lane> ContextLanes { get; }

    /// <summary>Runs a call's handler, which sees to the answer unless it throws.</summary>
    void Dispatch(IncomingCall call);

    /// <summary>Sends the property changes that are being gathered, since nothing may overtake them.</summary>
    void FlushChanges();

    /// <summary>Like <see cref="FlushChanges"/>, but keeps them and returns false while the send queue is full.</summary>
    bool TryFlushChanges();

    /// <summary>Announces the changes that wait for this thread's synchronization context. That runs getters, so hold no lock.</summary>
    void ReadForwardedChanges();

    /// <summary>The connection has closed for good.</summary>
    void Close();
}
