using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace DBusGen.Hosting;

/// <summary>Shares out the host's shutdown time. All connections go by one schedule, which starts when the first of them stops.</summary>
internal sealed class ShutdownSchedule(IOptions<HostOptions> options) : IDisposable
{
    // A cancelled handler needs only a moment to answer.
    private const int ShareForAnswers = 20;

    private readonly Lock _gate = new();
    private CancellationTokenSource? _halfTime;
    private CancellationTokenSource? _nearEnd;

    /// <summary>Fires when the other hosted services must be allowed to stop, although calls are still in flight.</summary>
    public CancellationToken HalfTime => _halfTime?.Token ?? default;

    /// <summary>Fires when the handlers that still run must be cancelled.</summary>
    public CancellationToken NearEnd => _nearEnd?.Token ?? default;

    public void Start(TimeProvider clock)
    {
        TimeSpan timeout = options.Value.ShutdownTimeout;
        if (timeout < TimeSpan.Zero)
        {
            return;
        }

        lock (_gate)
        {
            _halfTime ??= new CancellationTokenSource(timeout / 2, clock);
            _nearEnd ??= new CancellationTokenSource(timeout - (timeout / ShareForAnswers), clock);
        }
    }

    public void Dispose()
    {
        _halfTime?.Dispose();
        _nearEnd?.Dispose();
    }
}
