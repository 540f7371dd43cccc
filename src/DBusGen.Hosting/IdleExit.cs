using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DBusGen.Hosting;

/// <summary>Stops a host that gets no calls, in an order that loses none of those that come meanwhile.</summary>
internal sealed class IdleExit(IdlePlan plan, IServiceProvider services, IHostApplicationLifetime lifetime, ILoggerFactory loggers)
    : BackgroundService
{
    // Once the names are released, the next process may be waiting for this one, so the end of the work is looked for often.
    private static readonly TimeSpan BusyCheckInterval = TimeSpan.FromMilliseconds(50);

    private readonly ILogger _logger = loggers.CreateLogger("DBusGen.Hosting");

    private bool IsBusy => plan.IsBusy?.Invoke(services) == true;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        try
        {
            await WaitForStartAsync(stopping.Token).ConfigureAwait(false);
            BusLifecycle[] buses = [.. services.GetServices<IHostedService>().OfType<BusLifecycle>()];
            await WaitUntilIdleAsync(buses, stopping.Token).ConfigureAwait(false);
            await WithdrawAsync(buses, stopping.Token).ConfigureAwait(false);
            lifetime.StopApplication();
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The host is stopping for another reason.
        }
    }

    private async Task WaitForStartAsync(CancellationToken cancellationToken)
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using CancellationTokenRegistration registration = lifetime.ApplicationStarted.Register(started.SetResult);
        await started.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task WaitUntilIdleAsync(BusLifecycle[] buses, CancellationToken cancellationToken)
    {
        TimeSpan left = plan.IdleTime;
        while (left > TimeSpan.Zero)
        {
            await Task.Delay((int)Math.Ceiling(left.TotalMilliseconds), cancellationToken).ConfigureAwait(false);
            left = IsBusy ? plan.IdleTime : plan.IdleTime - buses.Min(bus => bus.Connection!.IdleTime);
        }

        _logger.ExitingWhenIdle(plan.IdleTime);
    }

    /// <summary>Runs before the host's shutdown, whose time limit would cut short a long call that came at the last moment.</summary>
    private async Task WithdrawAsync(BusLifecycle[] buses, CancellationToken cancellationToken)
    {
        TellServiceManager();
        try
        {
            await Task.WhenAll(buses.Select(bus => bus.ReleaseNamesAsync())).WaitAsync(cancellationToken).ConfigureAwait(false);
            await Task.WhenAll(buses.Select(bus => bus.Connection!.DrainAsync(cancellationToken))).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // The bus is gone or does not answer. The shutdown that follows meets the same, and logs it.
        }

        // One of the last calls may have started work.
        while (IsBusy)
        {
            await Task.Delay(BusyCheckInterval, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// systemd has to know before the names go. Otherwise the bus may ask it for a new process while it takes this one for running, and
    /// none would be started.
    /// </summary>
    private void TellServiceManager()
    {
        try
        {
            plan.ServiceManager?.SendStopping();
        }
        catch (SocketException error)
        {
            _logger.NotifyFailed(error);
        }
    }
}
