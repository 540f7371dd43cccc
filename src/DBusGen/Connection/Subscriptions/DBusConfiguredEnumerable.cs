using System.Runtime.CompilerServices;

namespace DBusGen;

/// <summary>
/// What <c>ConfigureAwait</c> gives on a type that is both read and disposed asynchronously, for <c>await foreach</c> and
/// <c>await using</c> alike. The framework has an extension method for each, and the compiler cannot choose between them.
/// </summary>
/// <param name="items">What is read.</param>
/// <param name="lifetime">What is disposed.</param>
/// <param name="continueOnCapturedContext">As for a task.</param>
public readonly struct DBusConfiguredEnumerable<T>(IAsyncEnumerable<T> items, IAsyncDisposable lifetime, bool continueOnCapturedContext)
{
    /// <summary>Starts reading.</summary>
    public ConfiguredCancelableAsyncEnumerable<T>.Enumerator GetAsyncEnumerator() => WithCancellation(default).GetAsyncEnumerator();

    /// <summary>Lets a token end the reading.</summary>
    public ConfiguredCancelableAsyncEnumerable<T> WithCancellation(CancellationToken cancellationToken) =>
        items.WithCancellation(cancellationToken).ConfigureAwait(continueOnCapturedContext);

    /// <summary>Disposes the stream.</summary>
    public ConfiguredValueTaskAwaitable DisposeAsync() => lifetime.ConfigureAwait(continueOnCapturedContext).DisposeAsync();
}
