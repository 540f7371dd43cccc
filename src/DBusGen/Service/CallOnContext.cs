using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>An incoming call on its way to its export's synchronization context.</summary>
internal sealed class CallOnContext(Export export, IncomingCall call, Action<IncomingCall> proceed) : IRefusableWork
{
    // Captured so that the call's tracing span stays current on the synchronization context.
    private readonly ExecutionContext? _context = ExecutionContext.Capture();

    public void Execute()
    {
        if (_context is not null)
        {
            ExecutionContext.Restore(_context);
        }

        using var scope = new DispatchScope(export.Host);
        call.Run(export.IsDisposed ? static late => throw late.UnknownObject() : proceed);
    }

    public void Refuse(Exception cause) =>
        call.Fail(new InvalidOperationException("The export's synchronization context takes no more work.", cause));
}
