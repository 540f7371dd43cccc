using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using DBusGen.Testing.Memory;

namespace DBusGen.Testing;

/// <summary>Stands for the sender of a call, in a test that calls a handler directly.</summary>
/// <example>
/// <code>
/// var root = new TestCaller { Credentials = new() { UserId = 0 } };
/// DBusCredentials credentials = await root.Context.GetCredentialsAsync();
/// </code>
/// </example>
[SuppressMessage(
    "Design",
    "CA1001:Types that own disposable fields should be disposable",
    Justification = "The token source has no timer, and handlers keep its token."
)]
public sealed class TestCaller : ICallerDirectory
{
    private static int _lastNumber;

    private readonly CancellationTokenSource _gone = new();

    /// <summary>The caller's unique name, or null as for a peer. By default, each caller has one of its own.</summary>
    public string? Sender
    {
        get;
        init =>
            field =
                value is null || (value.StartsWith(':') && DBusNames.IsBusName(value))
                    ? value
                    : throw new ArgumentException($"'{value}' is not a unique name, such as ':1.7'.", nameof(Sender));
    } = $":test.{Interlocked.Increment(ref _lastNumber)}";

    /// <summary>Who the caller is. The default is this process and its user.</summary>
    public DBusCredentials Credentials
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Credentials));
    } = BusSetup.OwnCredentials;

    /// <summary>The service's connection, for a handler that uses it, as polkit's check does.</summary>
    public DBusConnection? Connection { get; init; }

    /// <summary>The context to pass to the handler. Use <c>with</c> to give it a path, flags or a token.</summary>
    public DBusCallContext Context => new() { Sender = Sender, Origin = this };

    object? ICallerDirectory.Connection => Connection;

    /// <summary>Fires <see cref="DBusCallContext.CallerGone"/>, whose callbacks have run when this returns.</summary>
    public void Leave() => _gone.Cancel();

    CancellationToken ICallerDirectory.WhenGone(string? caller) => _gone.Token;

    ValueTask<DBusCredentials> ICallerDirectory.GetCredentialsAsync(string? caller, CancellationToken cancellationToken) =>
        new(AnswerAsync(Credentials, cancellationToken));

    Task<SafeHandle?> ICallerDirectory.OpenProcessAsync(string? caller, CancellationToken cancellationToken) =>
        AnswerAsync<SafeHandle?>(null, cancellationToken);

    /// <summary>Answers as a bus would, which knows nothing of a caller that has left.</summary>
    private Task<T> AnswerAsync<T>(T answer, CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return Task.FromCanceled<T>(cancellationToken);
        }

        return _gone.IsCancellationRequested && Sender is not null
            ? Task.FromException<T>(new DBusException(DBusErrors.NameHasNoOwner, $"{Sender} has left."))
            : Task.FromResult(answer);
    }
}
