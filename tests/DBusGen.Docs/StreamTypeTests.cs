namespace DBusGen.Docs;

public sealed class StreamTypeTests
{
    [Fact]
    public async Task ConfigureAwaitServesBothAwaitUsingAndAwaitForeach()
    {
        await using var bus = new InMemoryBus();
        DBusConnection connection = await bus.ConnectAsync();
        DBusSubscription<string?> owners = await connection.WatchOwnerAsync(connection.UniqueName!);

        Assert.Equal(connection.UniqueName, await ReadOneAsync(owners));
        Assert.Equal(DBusEndReason.Disposed, owners.EndReason);
    }

    [Theory]
    [InlineData(typeof(DBusConnection))]
    [InlineData(typeof(Bluetooth.BluetoothClient))]
    [InlineData(typeof(Desktop.SingleInstance))]
    [InlineData(typeof(Systemd.SystemdManager))]
    [InlineData(typeof(NetworkManager.NetworkClient))]
    public void EveryTypeThatIsReadAndDisposedHasIt(Type inPackage) =>
        Assert.DoesNotContain(inPackage.Assembly.GetExportedTypes(), type =>
            type.GetInterface("IAsyncEnumerable`1") is not null
            && type.IsAssignableTo(typeof(IAsyncDisposable))
            && type.GetMethod("ConfigureAwait") is null
        );

    private static async Task<string?> ReadOneAsync(DBusSubscription<string?> owners)
    {
        await using (owners.ConfigureAwait(false))
        {
            await foreach (string? owner in owners.ConfigureAwait(false))
            {
                return owner;
            }
        }

        return null;
    }
}
