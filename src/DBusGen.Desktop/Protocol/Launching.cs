using Details = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop.Protocol;

/// <summary>How a desktop, or a later launch, reaches an application that runs.</summary>
[DBusInterface("org.freedesktop.Application")]
internal interface IDesktopApplication
{
    Task ActivateAsync(Details platformData, DBusCallContext context = default);

    Task OpenAsync(string[] uris, Details platformData, DBusCallContext context = default);

    Task ActivateActionAsync(string action, Variant[] parameter, Details platformData, DBusCallContext context = default);
}

/// <summary>What we serve for the marks on an application's icon in a dock or task bar.</summary>
[DBusInterface("com.canonical.Unity.LauncherEntry", Generate = DBusGenerate.Stub)]
internal interface ILauncherEntry
{
    (string AppUri, Details Properties) Query();

    event Action<string, Details> Update;
}
