using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A finished message that waits in its line. It owns a copy of the bytes, and duplicates of the descriptors.</summary>
/// <param name="line">Its line.</param>
/// <param name="key">Where the call table has the call for now. Zero for a call that wants no reply, and so needs no slot.</param>
/// <param name="bytes">The message, without its serial.</param>
/// <param name="handles">Its descriptors.</param>
internal sealed class WaitingCall(CallLine line, long key, byte[] bytes, SafeHandle[]? handles) : IDisposable
{
    public CallLine Line => line;

    public long Key => key;

    public bool NeedsSlot => key != 0;

    public bool IsReload { get; init; }

    public int Weight => bytes.Length + ((handles?.Length ?? 0) * Frame.HandleWeight);

    /// <summary>Those who wait for this call, and all before it in its line, to have left.</summary>
    public List<TaskCompletionSource>? Waiters { get; set; }

    public OutgoingMessage ToMessage() => OutgoingMessage.FromFinished(bytes, handles);

    public void Dispose()
    {
        Descriptors.CloseAll(handles);
        Waiters?.ForEach(static waiter => waiter.SetResult());
    }
}
