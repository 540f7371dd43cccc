using System.ComponentModel;
using DBusGen;
using Microsoft.Extensions.Logging;

namespace HostedDaemon;

[DBusInterface("org.example.Counter1")]
internal interface ICounter
{
    ulong Value { get; }

    Task<ulong> IncrementAsync();

    Task ResetAsync(DBusCallContext call = default);
}

// Handlers start one at a time, and these change the count before their first await, so it needs no lock.
internal sealed partial class Counter(CounterFile file, ILogger<Counter> logger) : ICounter, INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    public ulong Value { get; private set; } = file.Load();

    public Task<ulong> IncrementAsync()
    {
        Change(Value + 1);
        return Task.FromResult(Value);
    }

    public async Task ResetAsync(DBusCallContext call = default)
    {
        ulong before = Value;
        Change(0);
        DBusCredentials caller = await call.GetCredentialsAsync();
        LogReset(logger, caller.UserId, before);
    }

    [LoggerMessage(LogLevel.Information, "User {UserId} reset the counter from {Value}.")]
    private static partial void LogReset(ILogger logger, uint? userId, ulong value);

    private void Change(ulong value)
    {
        file.Save(value);
        Value = value;
        PropertyChanged?.Invoke(this, new(nameof(Value)));
    }
}
