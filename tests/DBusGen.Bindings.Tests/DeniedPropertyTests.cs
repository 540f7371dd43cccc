namespace DBusGen.Bindings.Tests;

[DBusInterface("org.example.Account")]
internal interface IAccount
{
    string? Name { get; }

    string? Secret { get; }

    string? Absent { get; }
}

public sealed class DeniedPropertyTests : PairTest
{
    private AccountProxy Proxy => field ??= new(Client, null, "/account");

    [Fact]
    public async Task CachingFailsWhenEveryPropertyIsDenied()
    {
        Service.Export("/account", new AccountStub(new Account()), new DBusExportOptions { Authorize = _ => new(false) });

        Assert.Equal(DBusErrors.AccessDenied, (await Assert.ThrowsAsync<DBusException>(() => Proxy.CachePropertiesAsync())).ErrorName);
    }

    [Fact]
    public async Task InACacheADeniedPropertyThrowsAndAnAbsentOneIsNull()
    {
        int questions = 0;
        Service.Export("/account", new AccountStub(new Account()), new DBusExportOptions { Authorize = Decide });

        using DBusRegistration cache = await Proxy.CachePropertiesAsync();

        int questionsSoFar = questions;
        Assert.Equal(("Ada", null, questionsSoFar), (Proxy.Name, Proxy.Absent, questions));
        Assert.Equal(DBusErrors.AccessDenied, Assert.Throws<DBusException>(() => Proxy.Secret).ErrorName);

        ValueTask<bool> Decide(DBusAccessRequest request)
        {
            Interlocked.Increment(ref questions);
            return new(request.Member != "Secret");
        }
    }

    private sealed class Account : IAccount
    {
        public string? Name => "Ada";

        public string? Secret => "sesame";

        public string? Absent => null;
    }
}
