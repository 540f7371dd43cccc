using System.Runtime.InteropServices;

namespace DBusGen.Interop.Tests.Mirrors;

internal sealed class Mirror : IMirror
{
    public const string Name = "org.example.Mirror";
    public const string Path = "/org/example/Mirror";

    public event Action<string, uint>? Shouted;

    /// <summary>Who has called <see cref="ExchangeAsync"/>.</summary>
    public Inbox<DBusCredentials> Callers { get; } = new();

    public static async Task<Mirror> ServeAsync(DBusConnection connection)
    {
        var mirror = new Mirror();
        mirror.ExportOn(connection);
        await connection.RequestNameAsync(Name);
        return mirror;
    }

    public void ExportOn(DBusConnection connection) => connection.Export(Path, new MirrorStub(this));

    public async Task<Sample> ExchangeAsync(Sample sample, DBusCallContext call = default)
    {
        Callers.Add(await call.GetCredentialsAsync());
        return sample.ToVariant() == Sample.Agreed.ToVariant()
            ? Sample.Agreed
            : throw new DBusException("org.example.Error.Different", $"{sample.ToVariant()}");
    }

    public Task<byte[]> ReverseAsync(byte[] bytes) => Task.FromResult(Enumerable.Reverse(bytes).ToArray());

    public Task FailAsync() => throw new BrokenException("As asked.");

    public Task ShoutAsync(string text)
    {
        Shouted?.Invoke(text.ToUpperInvariant(), (uint)text.Length);
        return Task.CompletedTask;
    }

    public Task<string[]> ReadFilesAsync(SafeHandle first, SafeHandle[] many, Dictionary<string, SafeHandle> named, Variant boxed) =>
        Task.FromResult(Array.ConvertAll<SafeHandle, string>([first, .. many, .. named.Values, boxed.GetHandle()], TextFiles.ReadAndClose));

    public Task<SafeHandle[]> OpenFilesAsync(string[] texts) => Task.FromResult(Array.ConvertAll(texts, TextFiles.Open));
}
