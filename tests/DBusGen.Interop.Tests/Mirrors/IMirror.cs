using System.Runtime.InteropServices;

namespace DBusGen.Interop.Tests.Mirrors;

/// <summary>What we and the other libraries each serve and call. Python/scenario.py is its twin.</summary>
[DBusInterface(Mirror.Name)]
internal interface IMirror
{
    event Action<string, uint> Shouted;

    /// <summary>Checks the sample against its own and returns its own. An echo would hide a mistake made in both directions.</summary>
    Task<Sample> ExchangeAsync(Sample sample, DBusCallContext call = default);

    Task<byte[]> ReverseAsync(byte[] bytes);

    Task FailAsync();

    Task ShoutAsync(string text);

    Task<string[]> ReadFilesAsync(SafeHandle first, SafeHandle[] many, Dictionary<string, SafeHandle> named, Variant boxed);

    Task<SafeHandle[]> OpenFilesAsync(string[] texts);
}

[DBusError(Name)]
internal sealed class BrokenException(string message) : Exception(message)
{
    public const string Name = "org.example.Error.Broken";
}
