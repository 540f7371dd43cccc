using Microsoft.Extensions.Logging;

namespace DBusGen.Hosting.Tests.Support;

internal sealed record LogEntry(LogLevel Level, string? Event, string Message, Exception? Exception);

internal sealed class LogInbox : ILoggerProvider, ILogger
{
    private readonly System.Collections.Concurrent.ConcurrentDictionary<string, Inbox<LogEntry>> _byEvent = new();

    /// <summary>Raised on the thread that logs, so a test can act at just that point.</summary>
    public event Action<string?>? Logged;

    public Task<LogEntry> NextAsync(string eventName) => Of(eventName).NextAsync();

    public int Count(string eventName) => Of(eventName).Count;

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        Logged?.Invoke(eventId.Name);
        Of(eventId.Name ?? "").Add(new(logLevel, eventId.Name, formatter(state, exception), exception));
    }

    public void Dispose() { }

    private Inbox<LogEntry> Of(string eventName) => _byEvent.GetOrAdd(eventName, _ => new());
}
