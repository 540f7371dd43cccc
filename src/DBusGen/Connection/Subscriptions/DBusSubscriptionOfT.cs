using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>
/// A subscription that queues its items for one reader at a time. Leaving a loop does not end it, so a later one goes on where that
/// stopped.
/// Disposing it or its connection ends the stream quietly. At any other end, the stream throws the cause after its last item.
/// </summary>
/// <typeparam name="T">The items.</typeparam>
/// <example>
/// <code>
/// await using var positions = await player.Signals.Seeked.SubscribeAsync();
/// await foreach (long position in positions)
/// {
///     Console.WriteLine(position);
/// }
/// </code>
/// </example>
public class DBusSubscription<T> : DBusSubscription, IAsyncEnumerable<T>
{
    private readonly StreamMailbox _mailbox;
    private readonly Func<object, T> _decode;
    private int _reading;

    internal DBusSubscription(StreamMailbox mailbox, Func<object, T> decode)
        : base(mailbox)
    {
        _mailbox = mailbox;
        _decode = decode;
    }

    internal StreamMailbox Mailbox => _mailbox;

    /// <summary>Waits for the next item.</summary>
    /// <exception cref="DBusException">The subscription has ended.</exception>
    public async ValueTask<T> ReadAsync(CancellationToken cancellationToken = default)
    {
        await foreach (T item in this.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            return item;
        }

        throw new DBusException(DBusErrors.Disconnected, "The subscription or its connection was disposed.");
    }

    /// <summary>Says where to continue, in <c>await foreach</c> or <c>await using</c>.</summary>
    public DBusConfiguredEnumerable<T> ConfigureAwait(bool continueOnCapturedContext) => new(this, this, continueOnCapturedContext);

    /// <inheritdoc/>
    public async IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default)
    {
        BeginReading();
        try
        {
            using CancellationTokenRegistration registration = cancellationToken.UnsafeRegister(
                static mailbox => ((StreamMailbox)mailbox!).Interrupt(),
                _mailbox
            );
            while (!Completion.IsCompleted)
            {
                await _mailbox.WaitAsync(cancellationToken).ConfigureAwait(false);
                cancellationToken.ThrowIfCancellationRequested();
                if (_mailbox.TryRead(out object? item) && TryDecode(item, out T? value))
                {
                    yield return value;
                }
            }

            await Completion.ConfigureAwait(false);
        }
        finally
        {
            Volatile.Write(ref _reading, 0);
        }
    }

    /// <summary>Makes another subscription the one reader of this, for good. Hold the subscription registry's lock.</summary>
    internal void ForwardTo<TResult>(StreamMailbox target, Func<T, TResult> convert)
    {
        BeginReading();
        Func<object, TResult> decode = item => convert(_decode(item));
        _mailbox.ForwardTo(target, item => new ForwardedItem<TResult>(item, decode));
    }

    internal void ThrowIfBeingRead() => ThrowIfBeingRead(Volatile.Read(ref _reading));

    private static void ThrowIfBeingRead(int reading)
    {
        if (reading != 0)
        {
            throw new InvalidOperationException("A subscription has one reader at a time. Subscribe again for a second.");
        }
    }

    private void BeginReading() => ThrowIfBeingRead(Interlocked.Exchange(ref _reading, 1));

    private bool TryDecode(object item, [MaybeNullWhen(false)] out T value)
    {
        try
        {
            value = _decode(item);
            return true;
        }
        catch (Exception error)
        {
            _mailbox.Report("skipped an item", error);
            value = default;
            return false;
        }
        finally
        {
            DBusGen.Mailbox.Release(item);
        }
    }
}
