namespace DBusGen.Desktop.Tests.Tray;

public sealed class TrayModelTests
{
    [Fact]
    public void TheModelRefusesWhatCouldNotBeServed()
    {
        var inner = new TrayMenuItem("Inner");
        var outer = new TrayMenuItem("Outer") { Items = { inner } };

        Assert.Throws<ArgumentException>(() => inner.Items.Add(outer));
        Assert.Throws<ArgumentException>(() => outer.Items.Add(inner));
        Assert.Throws<ArgumentException>(() => inner.Label = "a\0b");
        Assert.Throws<ArgumentException>(() => inner.Label = "a\ud800");
    }
}
