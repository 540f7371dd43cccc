using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting.Tests.Support;

/// <summary>Another hosted service.</summary>
internal sealed class Hooks(Func<Task>? start = null, Func<Task>? stop = null) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken) => start?.Invoke() ?? Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => stop?.Invoke() ?? Task.CompletedTask;
}
