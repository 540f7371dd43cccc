using DBusGen.Hosting;

namespace DBusGen.Docs;

public sealed class StrongNameTests
{
    [Theory]
    [InlineData(typeof(DBusConnection))]
    [InlineData(typeof(DBusBuilder))]
    [InlineData(typeof(PrivateBus))]
    [InlineData(typeof(Bluetooth.BluetoothClient))]
    [InlineData(typeof(Desktop.Notifier))]
    [InlineData(typeof(Polkit.PolkitPolicy))]
    [InlineData(typeof(Systemd.SystemdManager))]
    public void ALibraryKeepsItsStrongName(Type type) =>
        Assert.Equal("197e11b6fc6bed0e", Convert.ToHexStringLower(type.Assembly.GetName().GetPublicKeyToken()!));
}
