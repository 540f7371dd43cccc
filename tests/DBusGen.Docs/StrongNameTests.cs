using DBusGen.Hosting;

namespace DBusGen.Docs;

public sealed class StrongNameTests
{
    [Theory]
    [InlineData(typeof(DBusConnection))]
    [InlineData(typeof(DBusBuilder))]
    [InlineData(typeof(PrivateBus))]
    public void ALibraryKeepsItsStrongName(Type type) =>
        Assert.Equal("197e11b6fc6bed0e", Convert.ToHexStringLower(type.Assembly.GetName().GetPublicKeyToken()!));
}
