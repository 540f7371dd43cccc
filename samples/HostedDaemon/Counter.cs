using System.ComponentModel;
using DBusGen;
using Microsoft.Extensions.Logging;

namespace HostedDaemon;

[DBusInterface("org.example.Counter1")]
internal interface ICounter
{
    ulong Value { get; }

    Task<ulong> IncrementAsync();

    // The bus's policy keeps this for the group counter-admin.
    Task ResetAsync(DBusCallContext call = default);
}

internal sealed partial class Counter(ILogger<Counter> logger) : ICounter, INotifyPropertyChanged
{
    private ulong _value;

    public event PropertyChangedEventHandler? PropertyChanged;

    public ulong Value => Interlocked.Read(ref _value);

    public Task<ulong> IncrementAsync()
    {
        ulong value = Interlocked.Increment(ref _value);
        PropertyChanged?.Invoke(this, new(nameof(Value)));
        return Task.FromResult(value);
    }

    public async Task ResetAsync(DBusCallContext call = default)
    {
        DBusCredentials caller = await call.GetCredentialsAsync();
        LogReset(logger, caller.UserId, Interlocked.Exchange(ref _value, 0));
        PropertyChanged?.Invoke(this, new(nameof(Value)));
    }

    [LoggerMessage(LogLevel.Information, "User {UserId} reset the counter from {Value}.")]
    private static partial void LogReset(ILogger logger, uint? userId, ulong value);
}
