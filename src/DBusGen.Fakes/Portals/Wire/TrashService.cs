using System.Runtime.InteropServices;

namespace DBusGen.Fakes.PortalWire;

internal sealed class TrashService : PortalService, ITrash
{
    private readonly List<string> _trashed = [];

    public TrashService(PortalState state)
        : base(state, version: 1) => Stub = new TrashStub(this);

    protected override TrashStub Stub { get; }

    public string[] ListTrashed()
    {
        lock (State.Gate)
        {
            return [.. _trashed];
        }
    }

    /// <summary>The file stays where it is, so that a test's mistake loses nothing.</summary>
    public uint TrashFile(SafeHandle file, DBusCallContext context)
    {
        using (file)
        {
            lock (State.Gate)
            {
                State.NoteClient(context);
                _trashed.Add(new FileInfo($"/proc/self/fd/{file.DangerousGetHandle()}").LinkTarget!);
                return 1;
            }
        }
    }
}
