namespace DBusGen.Bindings.Tests;

public sealed class ErrorTests : PairTest
{
    private const string Name = "org.example.Failing";

    private readonly FailingProxy _proxy;

    public ErrorTests() => _proxy = Serve<FailingProxy>(new FailingStub(new Target()));

    [DBusInterface(Name)]
    internal interface IFailing
    {
        int Level => throw new StorageException("no level");

        async Task FailAsync(string how)
        {
            await Task.Yield();
            throw how switch
            {
                "base" => new StorageException("text"),
                "derived" => new DiskFullException("text"),
                "unmarked" => new UnmarkedException(),
                "by name" => new DBusException("org.example.Error.DiskFull", "text"),
                _ => new DBusException("org.example.Error.Other", "text"),
            };
        }
    }

    [Theory]
    [InlineData("base", "org.example.Error.Storage", typeof(StorageException))]
    [InlineData("derived", "org.example.Error.DiskFull", typeof(DiskFullException))]
    [InlineData("unmarked", "org.example.Error.Storage", typeof(StorageException))]
    [InlineData("by name", "org.example.Error.DiskFull", typeof(DiskFullException))]
    [InlineData("other", "org.example.Error.Other", typeof(DBusException))]
    public async Task TheNearestMarkedClassGivesTheNameAndTheNameGivesTheClass(string how, string errorName, Type thrown)
    {
        Assert.Equal(errorName, (await Assert.ThrowsAsync<DBusException>(() => CallRawAsync(Name, "Fail", how))).ErrorName);
        Assert.Equal("text", (await Assert.ThrowsAsync(thrown, () => _proxy.FailAsync(how))).Message);
    }

    [Fact]
    public void APropertyMapsItsErrorsToo() => Assert.Equal("no level", Assert.Throws<StorageException>(() => _proxy.Level).Message);

    [DBusError("org.example.Error.Storage")]
    internal class StorageException(string message, Exception? innerException = null) : Exception(message, innerException);

    [DBusError("org.example.Error.DiskFull")]
    internal sealed class DiskFullException(string reason) : StorageException(reason);

    private sealed class UnmarkedException() : StorageException("text");

    private sealed class Target : IFailing;
}
