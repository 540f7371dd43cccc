using DBusGen.Polkit;

namespace DBusGen.Fakes;

/// <summary>One question to a <see cref="FakePolkit"/>.</summary>
public sealed class FakePolkitCheck
{
    private readonly TaskCompletionSource<PolkitResult?> _outcome;

    internal FakePolkitCheck(
        string action,
        IReadOnlyDictionary<string, string> details,
        uint userId,
        bool mayPrompt,
        TaskCompletionSource<PolkitResult?> outcome
    )
    {
        Action = action;
        Details = details;
        UserId = userId;
        MayPrompt = mayPrompt;
        _outcome = outcome;
    }

    /// <summary>The action's id.</summary>
    public string Action { get; }

    /// <summary>The values for polkit's rules and for the prompt's message.</summary>
    public IReadOnlyDictionary<string, string> Details { get; }

    /// <summary>The user of the caller that it is about.</summary>
    public uint UserId { get; }

    /// <summary>Whether polkit was allowed to ask for a password.</summary>
    public bool MayPrompt { get; }

    /// <summary>
    /// The answer, or null if there was none: the check was cancelled, the caller or the service that asked has left, the fake has stopped,
    /// or the action is not installed.
    /// </summary>
    public Task<PolkitResult?> Outcome => _outcome.Task;

    /// <summary>Closes the check's prompt.</summary>
    /// <param name="result">
    /// <see cref="PolkitResult.Authorized"/> for the right password, <see cref="PolkitResult.Denied"/> for a wrong one,
    /// <see cref="PolkitResult.Dismissed"/> for none, and <see cref="PolkitResult.NeedsAuthentication"/> for a caller that has no agent to
    /// show the prompt.
    /// </param>
    /// <exception cref="InvalidOperationException">It has no open prompt.</exception>
    public void Answer(PolkitResult result)
    {
        if (!Enum.IsDefined(result))
        {
            throw new ArgumentOutOfRangeException(nameof(result), result, "Name an answer that polkit has.");
        }

        if (!_outcome.TrySetResult(result))
        {
            throw new InvalidOperationException($"The check of {Action} has no open prompt. It has been answered or cancelled.");
        }
    }
}
