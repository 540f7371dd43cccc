using System.Runtime.InteropServices;

namespace DBusGen.Interop.Tests.Mirrors;

/// <summary>Our side of the scenario, as the caller.</summary>
internal static class MirrorClient
{
    public static MirrorProxy ProxyOn(DBusConnection connection) =>
        new(connection, connection.UniqueName is null ? null : Mirror.Name, Mirror.Path);

    /// <summary>
    /// Calls every method, with <paramref name="files"/> descriptors in a message, and returns the byte order of the replies.
    /// </summary>
    public static async Task<DBusByteOrder> CheckServiceAsync(DBusConnection connection, int files)
    {
        MirrorProxy mirror = ProxyOn(connection);
        Assert.Equal(Sample.Agreed.ToVariant(), (await mirror.ExchangeAsync(Sample.Agreed)).ToVariant());

        byte[] block = [.. Enumerable.Range(0, 5000).Select(i => (byte)(i % 251))];
        Assert.Equal(Enumerable.Reverse(block), await mirror.ReverseAsync(block));
        Assert.Equal("As asked.", (await Assert.ThrowsAsync<BrokenException>(mirror.FailAsync)).Message);

        using DBusSubscription<(string, uint)> shouts = await mirror.Signals.Shouted.SubscribeAsync();
        foreach (string text in new[] { "hey", string.Concat(Enumerable.Repeat("more than a socket holds ", 50_000)) })
        {
            await mirror.ShoutAsync(text);
            Assert.Equal((text.ToUpperInvariant(), (uint)text.Length), await shouts.ReadAsync().Guarded());
        }

        if (files > 0)
        {
            await CheckFilesAsync(mirror, files);
        }

        DBusMessage call = DBusMessage.CreateCall(mirror.Destination, Mirror.Path, Mirror.Name, "Exchange", Sample.Agreed.ToVariant());
        using DBusMessage reply = await connection.CallAsync(call with { ByteOrder = DBusByteOrder.BigEndian });
        Assert.Equal(Sample.Agreed.ToVariant(), Assert.Single(reply.ReadBody()));
        return reply.ByteOrder;
    }

    public static async Task CheckFilesAsync(MirrorProxy mirror, int count)
    {
        string[] texts = [.. Enumerable.Range(0, count).Select(i => $"file {i}")];
        SafeHandle[] ours = Array.ConvertAll(texts, TextFiles.Open);
        Assert.Equal(
            texts,
            await mirror.ReadFilesAsync(ours[0], ours[1..^2], new() { ["key"] = ours[^2] }, Variant.CreateHandle(ours[^1]))
        );

        // What a caller sends is still the caller's.
        Assert.Equal(texts, ours.Select(TextFiles.ReadAndClose));
        Assert.Equal(texts, Array.ConvertAll(await mirror.OpenFilesAsync(texts), TextFiles.ReadAndClose));
    }
}
