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

    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private BusLifecycle[] _buses = [];
    private Clock _clock = Clock.Real;
    private long _firstCheckAt;

    private bool IsBusy => plan.IsBusy?.Invoke(services) == true;

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        // The time counts from within the host's start, so a test that has awaited that can turn its clock.
        lifetime.ApplicationStarted.Register(OnStarted);
        return base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        try
        {
            await _started.Task.WaitAsync(stopping.Token).ConfigureAwait(false);
            await WaitUntilIdleAsync(stopping.Token).ConfigureAwait(false);
            await WithdrawAsync(stopping.Token).ConfigureAwait(false);
            lifetime.StopApplication();
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The host is stopping for another reason.
        }
    }

    private void OnStarted()
    {
        _buses = [.. services.GetServices<IHostedService>().OfType<BusLifecycle>()];
        _clock = Clock.Of(_buses[0].Connection!.TimeProvider);
        _firstCheckAt = _clock.After(plan.IdleTime);
        _started.SetResult();
    }

    private async Task WaitUntilIdleAsync(CancellationToken cancellationToken)
    {
        long checkAt = _firstCheckAt;
        TimeSpan left;
        do
        {
            await _clock.WaitUntilAsync(checkAt, cancellationToken).ConfigureAwait(false);
            long now = _clock.Now;
            left = IsBusy ? plan.IdleTime : plan.IdleTime - _buses.Min(bus => bus.Connection!.IdleTime);
            checkAt = now + (long)Math.Ceiling(left.TotalMilliseconds);
        } while (left > TimeSpan.Zero);

        _logger.ExitingWhenIdle(plan.IdleTime);
    }

    /// <summary>Runs before the host's shutdown, whose time limit would cut short a long call that came at the last moment.</summary>
    private async Task WithdrawAsync(CancellationToken cancellationToken)
    {
        TellServiceManager();
        try
        {
            await Task.WhenAll(_buses.Select(bus => bus.ReleaseNamesAsync())).WaitAsync(cancellationToken).ConfigureAwait(false);
            await Task.WhenAll(_buses.Select(bus => bus.Connection!.DrainAsync(cancellationToken))).ConfigureAwait(false);
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // The bus is gone or does not answer. The shutdown that follows meets the same, and logs it.
        }

        // One of the last calls may have started work.
        while (IsBusy)
        {
            await _clock.WaitUntilAsync(_clock.After(BusyCheckInterval), cancellationToken).ConfigureAwait(false);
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
