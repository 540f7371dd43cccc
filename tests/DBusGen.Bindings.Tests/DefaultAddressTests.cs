namespace DBusGen.Bindings.Tests;

[DBusInterface("org.example.Both", DefaultService = "org.example.Host", DefaultPath = "/org/example/Host")]
internal interface IUsualBoth;

[DBusInterface("org.example.Path", DefaultPath = "/org/mpris/MediaPlayer2")]
internal interface IUsualPath;

public sealed class DefaultAddressTests : PairTest
{
    [Fact]
    public void AProxyTakesWhatItIsNotGivenFromItsInterface()
    {
        DBusProxyBase[] proxies =
        [
            new UsualBothProxy(Client),
            new UsualBothProxy(Client, "/other"),
            new UsualPathProxy(Client, "a.Player"),
        ];

        Assert.Equal(
            ["org.example.Host /org/example/Host", "org.example.Host /other", "a.Player /org/mpris/MediaPlayer2"],
            proxies.Select(proxy => $"{proxy.Destination} {proxy.Path}")
        );
    }
}
