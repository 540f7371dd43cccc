using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A descriptor that is closed with its message unless somebody takes it first.</summary>
internal sealed class HandleLoan(SafeHandle handle)
{
    private volatile bool _taken;

    public SafeHandle Handle { get; } = handle;

    public bool IsTaken => _taken;

    public SafeHandle Take()
    {
        _taken = true;
        return Handle;
    }

    public void CloseUnlessTaken()
    {
        if (!_taken)
        {
            Handle.Dispose();
        }
    }
}
