using System.ComponentModel;
using System.Text;

namespace DBusGen;

/// <summary>Turns addresses or streams into authenticated transports.</summary>
internal static class Connector
{
    [ThreadStatic]
    private static bool _isOnOwnThread;

    /// <summary>Whether this is a handshake's thread. It goes on with what awaits the handshake, which is free to block it.</summary>
    public static bool IsOnOwnThread => _isOnOwnThread;

    /// <summary>Tries the addresses in order. The failure names each, and why it failed.</summary>
    /// <remarks>
    /// The handshake's thread waits for <paramref name="isAwaited"/> before it finishes. Complete that once the result is being awaited,
    /// and the code after the await is sure to run on that thread, and not on the caller's.
    /// </remarks>
    public static async Task<Handshake> DialAsync(
        IReadOnlyList<DBusAddress> addresses,
        bool checkGuid,
        DBusConnectionOptions options,
        Task isAwaited,
        CancellationToken cancellationToken
    )
    {
        var report = new StringBuilder("Could not connect to D-Bus.");
        Exception? last = null;
        foreach (DBusAddress address in addresses)
        {
            try
            {
                Handshake handshake = await AuthenticateAsync(
                        token => Dialer.Connect(address, token),
                        checkGuid ? address["guid"] : null,
                        options,
                        isAwaited,
                        cancellationToken
                    )
                    .ConfigureAwait(false);
                handshake.Address = address;
                return handshake;
            }
            catch (Exception error)
                when (error is DBusException or IOException or Win32Exception or UnauthorizedAccessException or ArgumentException)
            {
                report.AppendLine().Append("  ").Append(address).Append(": ").Append((last = error).Message);
            }
        }

        throw new DBusException(
            addresses.Count == 1 && last is DBusException only ? only.ErrorName : DBusErrors.NoServer,
            report.ToString(),
            last
        );
    }

    public static Task<Handshake> AuthenticateAsync(
        Func<CancellationToken, Transport> open,
        string? guid,
        DBusConnectionOptions options,
        Task isAwaited,
        CancellationToken cancellationToken
    ) =>
        RunAsync(
            token =>
            {
                var handshake = new Handshake(open(token), options.MaxReceiveSize);
                handshake.AsClient(options.AuthMechanisms, options.Keyring, guid, token);
                isAwaited.Wait(CancellationToken.None);
                return handshake;
            },
            options.ConnectTimeout,
            options.TimeProvider,
            cancellationToken
        );

    /// <summary>
    /// Runs a blocking handshake on a thread of its own. The wait ends on time even if the work cannot be interrupted, as a host lookup
    /// cannot.
    /// </summary>
    public static async Task<Handshake> RunAsync(
        Func<CancellationToken, Handshake> work,
        TimeSpan timeout,
        TimeProvider time,
        CancellationToken cancellationToken
    )
    {
        // Never disposed: that would drop the callbacks of a cancellation that is under way, and they are what ends the handshake.
        var limit = new CancellationTokenSource();
        using CancellationTokenRegistration cancelling = cancellationToken.Register(limit.Cancel);
        CancellationToken token = limit.Token;
        Task<Handshake> attempt = Task.Factory.StartNew(
            () =>
            {
                _isOnOwnThread = true;
                return work(token);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        // The watchdog, which the link needs anyway, starts beside the handshake. The framework's first timer would cost as much again.
        // Its thread must not run the callbacks, which close the user's stream.
        bool isReal = time == TimeProvider.System;
        Clock clock = isReal ? Watchdog.Clock : Clock.Of(time);
        var alarm = new Alarm(clock, isReal ? () => ErrorReporter.Ignore(limit.CancelAsync()) : limit.Cancel);
        Watchdog.AddLink();
        try
        {
            alarm.RingBy(clock.After(timeout));
            return await attempt.WaitAsync(token).ConfigureAwait(false);
        }
        catch (Exception) when (token.IsCancellationRequested)
        {
            _ = DiscardAsync(attempt);
            cancellationToken.ThrowIfCancellationRequested();
            throw new DBusException(
                DBusErrors.NoReply,
                $"The other end did not finish connecting within {(long)timeout.TotalMilliseconds} ms.",
                new TimeoutException()
            );
        }
        finally
        {
            alarm.Stop();
            Watchdog.RemoveLink();
        }
    }

    private static async Task DiscardAsync(Task<Handshake> attempt)
    {
        await ((Task)attempt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (attempt.IsCompletedSuccessfully)
        {
            attempt.Result.Dispose();
        }
    }
}
