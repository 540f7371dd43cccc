using DBusGen.Polkit.Protocol;

namespace DBusGen.SystemTests.Polkit;

/// <summary>The rules give the user "insider" every action of these tests, and everybody the front door.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PolkitTests : PolkitTest
{
    private readonly Vault _vault = new();

    [Theory]
    [InlineData("insider", "Forbidden", null, "forbidden")]
    [InlineData("outsider", "Forbidden", null, "Error.AccessDenied: The caller is not authorized")]
    [InlineData("outsider", "Guarded", null, "Error.InteractiveAuthorizationRequired")]
    [InlineData("insider", "Misconfigured", null, "not-installed is not registered")]
    [InlineData("outsider", "Open", "front", "front")]
    [InlineData("outsider", "Open", "back", "Error.InteractiveAuthorizationRequired")]
    public async Task PolkitDecides(string user, string method, string? door, string expected)
    {
        await ServeAsync();

        string output = await CallAsync(user, "org.example.Vault", method, door);

        Assert.Contains(expected, output);
        Assert.Equal(output.StartsWith("Error", StringComparison.Ordinal) ? 0 : 1, _vault.Done.Count);
    }

    [Fact]
    public async Task AListingLeavesOutWhatTheCallerMayNotRead()
    {
        await ServeAsync();

        string output = await CallAsync("outsider", "org.freedesktop.DBus.Properties", "GetAll", "org.example.Vault");

        Assert.Contains("label", output);
        Assert.DoesNotContain("sesame", output);
        Assert.Contains("sesame", await CallAsync("insider", "org.freedesktop.DBus.Properties", "GetAll", "org.example.Vault"));
    }

    [Fact]
    public async Task ACallerWhoAllowsAPromptButHasNoAgentIsDenied()
    {
        await ServeAsync();

        Assert.Contains("Denied", await CallWithoutAgentAsync("Open", "back"), StringComparison.OrdinalIgnoreCase);
        Assert.Contains("NeedsAuthentication", await CallWithoutAgentAsync("Ask", "back"));
    }

    [Theory]
    [InlineData("Open", PolkitResult.Authorized, "back")]
    [InlineData("Open", PolkitResult.Dismissed, "denied")]
    [InlineData("Ask", PolkitResult.Dismissed, "Dismissed")]
    [InlineData("Ask", PolkitResult.Denied, "Denied")]
    public async Task ThePromptDecidesWhileOtherCallersGoOn(string method, PolkitResult answer, string expected)
    {
        await ServeAsync();
        PromptedCall call = await CallUntilPromptedAsync(method, "back");
        Assert.Equal("back", call.Door);
        Assert.Contains("guarded", await CallAsync("insider", "org.example.Vault", "Guarded", null));

        await call.AnswerAsync(answer);

        Assert.Contains(expected, await call.FinishAsync(), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task ThePromptClosesWhenTheCallerLeaves()
    {
        await ServeAsync();
        PromptedCall call = await CallUntilPromptedAsync("Open", "back");

        call.Leave();

        await call.WaitUntilClosedAsync();
        await Bus.DrainAsync().Guarded();
        Assert.Equal(0, _vault.Done.Count);
    }

    [Fact]
    public async Task ThePromptClosesWhenTheObjectIsUnexported()
    {
        DBusRegistration export = await ServeAsync();
        PromptedCall call = await CallUntilPromptedAsync("Open", "back");

        export.Dispose();

        await call.WaitUntilClosedAsync();
        Assert.Contains("went away", await call.FinishAsync());
        Assert.Equal(0, _vault.Done.Count);
    }

    [Fact]
    public async Task WhenPolkitDiesOrIsAbsentEverybodyIsDenied()
    {
        await ServeAsync();
        PromptedCall call = await CallUntilPromptedAsync("Open", "back");
        try
        {
            await KillPolkitAsync();

            Assert.Contains("denied", await call.FinishAsync(), StringComparison.OrdinalIgnoreCase);
            Assert.Matches("AccessDenied.*polkit is not available", await CallAsync("root", "org.example.Vault", "Guarded", null));
            Assert.Equal(0, _vault.Done.Count);
        }
        finally
        {
            await RevivePolkitAsync();
        }

        Assert.Contains("guarded", await CallAsync("insider", "org.example.Vault", "Guarded", null));
    }

    [Fact]
    public async Task EachMistakeHasItsError()
    {
        var polkit = new AuthorityProxy(Bus, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority");

        string[] errors =
        [
            $"no such action: {await GetErrorAsync(CheckAsync(Bus.UniqueName!, "org.example.tests.not-installed"))}",
            $"no such caller: {await GetErrorAsync(CheckAsync(":1.999999", "org.example.tests.never"))}",
            $"no such check: {await GetErrorAsync(polkit.CancelCheckAuthorizationAsync("unknown"))}",
        ];

        AssertLines(
            """
            no such action: org.freedesktop.PolicyKit1.Error.Failed
            no such caller: org.freedesktop.DBus.Error.NameHasNoOwner
            no such check: org.freedesktop.PolicyKit1.Error.Failed
            """,
            errors
        );

        Task CheckAsync(string caller, string action) =>
            polkit.CheckAuthorizationAsync(
                ("system-bus-name", new() { ["name"] = caller }),
                action,
                new Dictionary<string, string>(),
                0,
                ""
            );
    }

    private async Task<DBusRegistration> ServeAsync()
    {
        var policy = new PolkitPolicy
        {
            ["Forbidden"] = "org.example.tests.never",
            ["Guarded"] = "org.example.tests.password",
            ["Secret"] = "org.example.tests.password",
            ["Misconfigured"] = "org.example.tests.not-installed",
            ["Open"] = PolkitPolicy.Anyone,
            ["Ask"] = PolkitPolicy.Anyone,
        };
        DBusRegistration export = Bus.Export("/vault", new VaultStub(_vault), new() { Authorize = policy.AuthorizeAsync });
        await Bus.RequestNameAsync("org.example.Tests");
        return export;
    }
}
