using DBusGen.Fakes.DesktopShared;

namespace DBusGen.Fakes.SecretWire;

/// <summary>A prompt, which the user sees only once its owner has asked for that.</summary>
internal sealed class PromptObject(Keyring keyring, ObjectPath path, string? owner, IQuestion question) : IPromptObject
{
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private bool _isShown;

    // The signal goes to the owner alone, so this is only declared.
    event Action<bool, Variant> IPromptObject.Completed
    {
        add { }
        remove { }
    }

    public ObjectPath Path => path;

    public Task Closed => _closed.Task;

    public void Prompt(string windowId, DBusCallContext context)
    {
        RequireOwner(context);
        lock (keyring.Gate)
        {
            if (_isShown)
            {
                throw new DBusException("org.freedesktop.Secret.Error.AlreadyExists", "The prompt is shown already.");
            }

            _isShown = true;
            CompleteIfNeedless();
            if (!Closed.IsCompleted)
            {
                keyring.ShownPrompts.Add(new FakeSecretPrompt(this, question is CreationQuestion, windowId));
            }
        }
    }

    public void Dismiss(DBusCallContext context)
    {
        RequireOwner(context);
        TryComplete(isAccepted: false);
    }

    public void CompleteIfNeedless()
    {
        if (_isShown && question.IsNeedless)
        {
            TryComplete(isAccepted: true);
        }
    }

    /// <summary>Gives false if it has closed already.</summary>
    public bool TryComplete(bool isAccepted)
    {
        lock (keyring.Gate)
        {
            if (!keyring.Prompts.Remove(this))
            {
                return false;
            }

            Variant result = isAccepted ? question.Grant() : question.EmptyResult;
            DBusMessage signal = DBusMessage
                .CreateSignal(path, SecretNames.Prompt, nameof(IPromptObject.Completed))
                .WithCheckedBody("bv", !isAccepted, result);
            keyring.Connection.SendIfOpen(signal with { Destination = owner });
            _closed.TrySetResult();
            return true;
        }
    }

    /// <summary>Its owner or the service has gone, so nobody is told.</summary>
    public void Forget()
    {
        lock (keyring.Gate)
        {
            keyring.Prompts.Remove(this);
            _closed.TrySetResult();
        }
    }

    private void RequireOwner(DBusCallContext context)
    {
        if (context.Sender != owner)
        {
            throw new DBusException(DBusErrors.AccessDenied, "The prompt belongs to another connection.");
        }
    }
}
