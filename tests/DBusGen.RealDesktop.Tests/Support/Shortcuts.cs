namespace DBusGen.RealDesktop.Tests.Support;

internal static class Shortcuts
{
    public static async Task<ShortcutSession> BindAsync(DBusConnection app, string trigger)
    {
        var binding = new GlobalShortcutsPortal(app).BindAsync([new("talk", "Push to talk", trigger)]);

        // Plasma 6.3 does not ask.
        if (Environment.GetEnvironmentVariable("XDG_CURRENT_DESKTOP") == "GNOME")
        {
            const int AddButtonColumn = 838;
            await Shell.RunAsync($"click {AddButtonColumn} {await Screen.FindRowAsync("Keyboard Shortcuts")}");
        }

        PortalResult<ShortcutSession> answer = await binding.Guarded();
        Assert.Equal(PortalStatus.Succeeded, answer.Status);
        return answer.Value!;
    }

    public static async Task AssertHoldIsHeardAsync(ShortcutSession keys, string combination)
    {
        await Shell.RunAsync($"xdotool keydown {combination} sleep 1.5 keyup {string.Join(' ', combination.Split('+').Reverse())}");

        await using var events = keys.Where(key => !key.IsRepeat).GetAsyncEnumerator();
        foreach (bool isPressed in new[] { true, false })
        {
            Assert.True(await events.MoveNextAsync().Guarded());
            Assert.Equal(("talk", isPressed), (events.Current.Id, events.Current.IsPressed));
        }
    }
}
