namespace DBusGen.SystemTests.Polkit;

[DBusInterface("org.example.Vault", Generate = DBusGenerate.Stub)]
internal interface IVault
{
    string Label { get; }

    string Secret { get; }

    string Forbidden();

    string Guarded();

    string Misconfigured();

    Task<string> OpenAsync(string door, DBusCallContext call);

    Task<string> AskAsync(string door, DBusCallContext call);
}

internal sealed class Vault : IVault
{
    public Inbox<string> Done { get; } = new();

    public string Label => "label";

    public string Secret => "sesame";

    public string Forbidden() => Do("forbidden");

    public string Guarded() => Do("guarded");

    public string Misconfigured() => Do("misconfigured");

    public async Task<string> OpenAsync(string door, DBusCallContext call)
    {
        await call.RequirePolkitAsync("org.example.tests.password", new Dictionary<string, string> { ["door"] = door });
        return Do(door);
    }

    public async Task<string> AskAsync(string door, DBusCallContext call) =>
        $"{await call.CheckPolkitAsync("org.example.tests.password", new Dictionary<string, string> { ["door"] = door })}";

    private string Do(string deed)
    {
        Done.Add(deed);
        return deed;
    }
}
