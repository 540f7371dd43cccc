using System.Security.Cryptography;
using System.Text;
using DBusGen.Desktop;
using Microsoft.Win32.SafeHandles;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class AppSecretService : PortalService, IAppSecret
{
    // Each application's key follows from this, and so stays the same for as long as the fake does.
    private readonly byte[] _seed = RandomNumberGenerator.GetBytes(32);

    public AppSecretService(PortalState state)
        : base(state, version: 1) => Stub = new AppSecretStub(this);

    protected override AppSecretStub Stub { get; }

    public ValueTask<ObjectPath> RetrieveSecretAsync(SafeFileHandle output, Options options, DBusCallContext context)
    {
        using (var stream = new FileStream(output, FileAccess.Write))
        {
            stream.Write(HMACSHA512.HashData(_seed, Encoding.UTF8.GetBytes(State.NoteClient(context) ?? "")));
        }

        var request = new Request(State, options, context);
        return request.ReplyAndThen(() => request.Finish(PortalStatus.Succeeded));
    }
}
