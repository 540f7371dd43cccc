using System.Globalization;

namespace DBusGen.SystemTests.Polkit;

/// <summary>The machine's rules give the user "insider" every action of these tests.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class PolkitTests : MachineTest
{
    private const string Send = "dbus-send --system --print-reply=literal --dest=org.example.Tests /vault";
    private const string CallWithPrompt = "busctl --timeout=60 call org.example.Tests /vault org.example.Vault";

    private readonly Vault _vault = new();

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        var policy = new PolkitPolicy
        {
            ["Forbidden"] = "org.example.tests.never",
            ["Guarded"] = "org.example.tests.password",
            ["Secret"] = "org.example.tests.password",
            ["Misconfigured"] = "org.example.tests.not-installed",
            ["Open"] = PolkitPolicy.Anyone,
        };
        Bus.Export("/vault", new VaultStub(_vault), new() { Authorize = policy.AuthorizeAsync });
        await Bus.RequestNameAsync("org.example.Tests");
    }

    [Theory]
    [InlineData("insider", "Forbidden", "forbidden")]
    [InlineData("outsider", "Forbidden", "Error.AccessDenied: The caller is not authorized")]
    [InlineData("outsider", "Guarded", "Error.InteractiveAuthorizationRequired")]
    [InlineData("insider", "Misconfigured", "not-installed is not registered")]
    [InlineData("outsider", "Open string:front", "front")]
    [InlineData("outsider", "Open string:back", "Error.InteractiveAuthorizationRequired")]
    public async Task PolkitDecides(string user, string call, string expected)
    {
        string output = await RunAsAsync(user, $"{Send} org.example.Vault.{call}");

        Assert.Contains(expected, output);
        Assert.Equal(output.StartsWith("Error", StringComparison.Ordinal) ? 0 : 1, _vault.Done.Count);
    }

    [Fact]
    public async Task AListingLeavesOutWhatTheCallerMayNotRead()
    {
        const string GetAll = $"{Send} org.freedesktop.DBus.Properties.GetAll string:org.example.Vault";

        string output = await RunAsAsync("outsider", GetAll);

        Assert.Contains("label", output);
        Assert.DoesNotContain("sesame", output);
        Assert.Contains("sesame", await RunAsAsync("insider", GetAll));
    }

    [Fact]
    public async Task ACallerWhoAllowsAPromptButHasNoAgentIsDenied() =>
        Assert.Contains("denied", await RunAsAsync("outsider", $"{CallWithPrompt} Guarded"));

    [Theory]
    [InlineData(true, "s \"back\"")]
    [InlineData(false, "denied")]
    public async Task ThePromptDecidesWhileOtherCallersGoOn(bool isAccepted, string expected)
    {
        (ChildProgram caller, PasswordAgent agent) = await CallUntilPromptedAsync("Open s back");
        Assert.Equal("Open back", await agent.Events.NextAsync());
        Assert.Equal("guarded", await RunAsAsync("insider", $"{Send} org.example.Vault.Guarded"));

        await (isAccepted ? agent.AcceptAsync() : Task.Run(agent.Dismiss));

        Assert.Contains(expected, (await caller.FinishAsync()).Output);
    }

    [Fact]
    public async Task ThePromptClosesWhenTheCallerLeaves()
    {
        (ChildProgram caller, PasswordAgent agent) = await CallUntilPromptedAsync("Guarded");
        await agent.Events.NextAsync();

        caller.Dispose();

        Assert.Equal("closed", await agent.Events.NextAsync());
        await Bus.DrainAsync().Guarded();
        Assert.Equal(0, _vault.Done.Count);
    }

    [Fact]
    public async Task WhenPolkitDiesOrIsAbsentEverybodyIsDenied()
    {
        (ChildProgram caller, PasswordAgent agent) = await CallUntilPromptedAsync("Guarded");
        await agent.Events.NextAsync();
        try
        {
            await ShellAsync("systemctl mask --runtime polkit; systemctl kill --signal=KILL polkit");

            Assert.Contains("denied", (await caller.FinishAsync()).Output);
            Assert.Matches("AccessDenied.*polkit is not available", await RunAsAsync("root", $"{Send} org.example.Vault.Guarded"));
            Assert.Equal(0, _vault.Done.Count);
        }
        finally
        {
            await ShellAsync("systemctl unmask --runtime polkit");
        }
    }

    private async Task<(ChildProgram Caller, PasswordAgent Agent)> CallUntilPromptedAsync(string call)
    {
        ChildProgram caller = StartAs("outsider", $"{CallWithPrompt} {call}");
        var agent = new PasswordAgent(await ConnectAsync());
        await agent.RegisterForAsync(caller.Id, int.Parse(await ShellAsync("id -u outsider"), CultureInfo.InvariantCulture));
        await caller.Input.WriteLineAsync();
        return (caller, agent);
    }
}
