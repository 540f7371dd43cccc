namespace DBusGen.Desktop.Tests.Launching;

public sealed class LauncherBadgeTests : ClockedTest
{
    [Fact]
    public async Task EachVisibleChangeIsSentAndDisposalClearsIt()
    {
        await using DBusSubscription<DBusMessage> updates = await ListenAsync(await Bus.ConnectAsync());
        LauncherBadge badge = await LauncherBadge.ShowAsync(App, "org.example.Mail");

        badge.Count = 3;
        badge.Progress = 0.5;
        badge.Progress = 0.5001;
        badge.Progress = 7;
        badge.Progress = double.NaN;
        await badge.DisposeAsync();

        foreach (var expected in new (long?, double?)[] { (3, null), (3, 0.5), (3, 1), (3, null), (null, null) })
        {
            Assert.Equal(expected, await ReadAsync(updates));
        }
    }

    [Fact]
    public async Task ADockThatStartsLaterIsTold()
    {
        await using LauncherBadge badge = await LauncherBadge.ShowAsync(App, "org.example.Mail");
        badge.Count = 3;
        await new DBusDaemonProxy(App).GetIdAsync();

        DBusConnection dock = await Bus.ConnectAsync();
        await using DBusSubscription<DBusMessage> updates = await ListenAsync(dock);
        await dock.RequestNameAsync("com.canonical.Unity");

        Assert.Equal((3, null), await ReadAsync(updates));
    }

    private static Task<DBusSubscription<DBusMessage>> ListenAsync(DBusConnection dock) =>
        dock.SubscribeAsync(new DBusMatchRule { Interface = "com.canonical.Unity.LauncherEntry", Member = "Update" });

    private static async Task<(long? Count, double? Progress)> ReadAsync(DBusSubscription<DBusMessage> updates)
    {
        IReadOnlyList<Variant> body = (await updates.ReadAsync().Guarded()).ReadBody();
        Assert.Equal("application://org.example.Mail.desktop", body[0].GetString());
        Options marks = body[1].Get<Options>();
        return (
            marks["count-visible"].GetBoolean() ? marks["count"].GetInt64() : null,
            marks["progress-visible"].GetBoolean() ? marks["progress"].GetDouble() : null
        );
    }
}
