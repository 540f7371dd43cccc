namespace DBusGen.Interop.Tests.Histories;

/// <summary>The service that a history plays against.</summary>
internal interface IGaugeService : IAsyncDisposable
{
    /// <summary>Starts the service, or replaces it by a new one with new objects.</summary>
    Task StartAsync(bool exportsLate);

    Task OnBusRestartedAsync();

    Task ExportCrowdAsync();

    /// <summary>Begins a change. Calls go through the client's connection.</summary>
    Task ApplyAsync(Step step, DBusConnection client);

    /// <summary>Completes once the service makes no more changes.</summary>
    Task WhenQuietAsync();
}
