using DBusGen.Fakes.SecretWire;

namespace DBusGen.Fakes;

/// <summary>A dialog of a <see cref="FakeSecretService"/>. It stays open until the test answers it, or the program gives up.</summary>
public sealed class FakeSecretPrompt
{
    private readonly PromptObject _prompt;

    internal FakeSecretPrompt(PromptObject prompt, bool createsKeyring, string windowId)
    {
        _prompt = prompt;
        CreatesKeyring = createsKeyring;
        WindowId = windowId;
    }

    /// <summary>Whether it asks the user to make a keyring. Otherwise it asks to unlock one.</summary>
    public bool CreatesKeyring { get; }

    /// <summary>The window that it belongs to: an X11 id in decimal, a Wayland handle, or empty for none.</summary>
    internal string WindowId { get; }

    /// <summary>
    /// Completes when it is answered, its program dismisses it or leaves, the keyring is unlocked in another way, or the service stops.
    /// </summary>
    public Task Closed => _prompt.Closed;

    /// <summary>Answers as a user who types the password.</summary>
    /// <exception cref="InvalidOperationException">It is closed already.</exception>
    public void Accept() => Answer(isAccepted: true);

    /// <summary>Answers as a user who cancels.</summary>
    /// <exception cref="InvalidOperationException">It is closed already.</exception>
    public void Refuse() => Answer(isAccepted: false);

    private void Answer(bool isAccepted)
    {
        if (!_prompt.TryComplete(isAccepted))
        {
            throw new InvalidOperationException(
                "The prompt is closed: it was answered or dismissed, the keyring was unlocked, or its program or the service has gone."
            );
        }
    }
}
