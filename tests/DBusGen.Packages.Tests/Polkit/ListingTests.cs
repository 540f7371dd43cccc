namespace DBusGen.SystemTests.Polkit;

[DBusInterface("org.example.Record", Generate = DBusGenerate.Stub)]
internal interface IPersonalRecord
{
    string Name { get; }

    string Street { get; }

    string Town { get; }

    string Phone { get; }

    string Salary { get; }
}

/// <summary>How often polkit is asked for a listing of 100 objects with 5 properties each.</summary>
public sealed class ListingTests : MemoryTest
{
    private const string ReadAction = "org.example.read";
    private const string PayAction = "org.example.pay";
    private const uint Clerk = 1000;
    private const uint Visitor = 1001;

    private static readonly PolkitPolicy OneAction = new() { DefaultRead = ReadAction };
    private static readonly PolkitPolicy TwoActions = new() { DefaultRead = ReadAction, ["Salary"] = PayAction };

    private FakePolkit _fake = null!;

    public override async Task InitializeAsync()
    {
        _fake = OwnAsync(await FakePolkit.StartAsync(Memory.Address, FakeOptions));
        _fake.Allow(ReadAction, Clerk);
        _fake.Deny(PayAction);
        await base.InitializeAsync();
    }

    [Theory]
    [InlineData("GetManagedObjects", 500)]
    [InlineData("GetAll", 5)]
    public async Task OneQuestionServesTheWholeCallButNotTheNext(string method, int values)
    {
        Serve(OneAction.AuthorizeAsync);
        DBusConnection clerk = await ConnectAsync(Clerk);

        Assert.Equal(values, (await ListAsync(clerk, method)).Length);
        Assert.Single(_fake.Checks);

        _fake.Deny(ReadAction, Clerk);
        Assert.Empty(await ListAsync(clerk, method));
        Assert.Equal(2, _fake.Checks.Count);
    }

    [Theory]
    [InlineData("GetManagedObjects", 400)]
    [InlineData("GetAll", 4)]
    public async Task EachActionHasItsOwnAnswer(string method, int values)
    {
        Serve(TwoActions.AuthorizeAsync);

        string[] listed = await ListAsync(await ConnectAsync(Clerk), method);

        Assert.Equal(values, listed.Length);
        Assert.DoesNotContain("Salary", listed);
        Assert.Equal([PayAction, ReadAction], _fake.Checks.Select(check => check.Action).Order());
    }

    [Fact]
    public async Task EachSetOfDetailsHasItsOwnAnswer()
    {
        _fake.Script = check => check.Details["field"] == "Town" ? PolkitResult.Denied : null;
        Serve(request => IsAllowedAsync(request.Call, new() { ["field"] = request.Member }));

        string[] listed = await ListAsync(await ConnectAsync(Clerk));

        Assert.Equal(400, listed.Length);
        Assert.DoesNotContain("Town", listed);
        Assert.Equal(5, _fake.Checks.Count);
    }

    [Fact]
    public async Task DetailsAreTheSameInAnyOrderButNotWhenTheyOnlyReadAlike()
    {
        Serve(request =>
            IsAllowedAsync(
                request.Call,
                request.Member switch
                {
                    "Name" => new() { ["a"] = "b", ["c"] = "d" },
                    "Street" => new() { ["c"] = "d", ["a"] = "b" },
                    "Town" => new() { ["a"] = "bcd" },
                    "Phone" => new() { ["ab"] = "cd" },
                    _ => [],
                }
            )
        );

        await ListAsync(await ConnectAsync(Clerk));

        Assert.Equal(4, _fake.Checks.Count);
    }

    [Fact]
    public async Task CallersWhoListAtTheSameTimeEachGetTheirOwnAnswer()
    {
        Serve(OneAction.AuthorizeAsync);
        using MessageTap questions = Memory.Hold(call => call.Member == "CheckAuthorization");
        Task<string[]> clerks = ListAsync(await ConnectAsync(Clerk));
        Task<string[]> visitors = ListAsync(await ConnectAsync(Visitor));
        await questions.NextAsync().Guarded();
        await questions.NextAsync().Guarded();

        questions.Dispose();

        Assert.Equal(500, (await clerks).Length);
        Assert.Empty(await visitors);
        Assert.Equal([Clerk, Visitor], _fake.Checks.Select(check => check.UserId).Order());
    }

    [Fact]
    public async Task AQuestionAboutSomebodyElseHasItsOwnAnswer()
    {
        string? visitor = (await ConnectAsync(Visitor)).UniqueName;
        Serve(request => IsAllowedAsync(request.Member == "Phone" ? request.Call with { Sender = visitor } : request.Call, []));

        string[] listed = await ListAsync(await ConnectAsync(Clerk));

        Assert.DoesNotContain("Phone", listed);
        Assert.Equal([Clerk, Visitor], _fake.Checks.Select(check => check.UserId).Order());
    }

    [Fact]
    public async Task APolkitThatHangsCostsOneTimeoutAndIsAskedAgainByTheNextCall()
    {
        Serve(OneAction.AuthorizeAsync);
        DBusConnection clerk = await ConnectAsync(Clerk);
        using MessageTap lost = Memory.Drop(call => call.Member == "CheckAuthorization");
        Task<string[]> listing = ListAsync(clerk);
        await lost.NextAsync().Guarded();

        await Clock.TurnUntilAsync(listing, TimeSpan.FromSeconds(10));

        Assert.Empty(await listing);
        Assert.Single(lost.Messages);
        lost.Dispose();
        Assert.Equal(500, (await ListAsync(clerk)).Length);
    }

    private static async ValueTask<bool> IsAllowedAsync(DBusCallContext call, Dictionary<string, string> details) =>
        await call.CheckPolkitAsync(ReadAction, details) == PolkitResult.Authorized;

    private void Serve(Func<DBusAccessRequest, ValueTask<bool>> authorize)
    {
        for (int number = 0; number < 100; number++)
        {
            Bus.Export($"/records/r{number}", new PersonalRecordStub(new PersonalRecord()), new() { Authorize = authorize });
        }

        Bus.ExportObjectManager("/records");
    }

    /// <summary>Gives a property's name for each value in the reply.</summary>
    private async Task<string[]> ListAsync(DBusConnection caller, string method = "GetManagedObjects")
    {
        DBusMessage call =
            method == "GetAll"
                ? DBusMessage.CreateCall(Bus.UniqueName, "/records/r0", "org.freedesktop.DBus.Properties", method, "org.example.Record")
                : DBusMessage.CreateCall(Bus.UniqueName, "/records", "org.freedesktop.DBus.ObjectManager", method);
        using DBusMessage reply = await caller.CallAsync(call, new DBusCallContext { Timeout = Timeout.InfiniteTimeSpan }).Guarded();
        Variant body = reply.ReadBody()[0];
        return method == "GetAll"
            ? [.. body.Get<Dictionary<string, Variant>>().Keys]
            :
            [
                .. body.Get<Dictionary<ObjectPath, Dictionary<string, Dictionary<string, Variant>>>>()
                    .Values.SelectMany(interfaces => interfaces["org.example.Record"].Keys),
            ];
    }

    private sealed class PersonalRecord : IPersonalRecord
    {
        public string Name => "Ada";

        public string Street => "High Street";

        public string Town => "London";

        public string Phone => "555";

        public string Salary => "100";
    }
}
