namespace DBusGen.Polkit;

/// <summary>polkit's answer about a caller, with all that it has added.</summary>
public sealed class PolkitAnswer
{
    internal PolkitAnswer(PolkitResult result, IReadOnlyDictionary<string, string> details)
    {
        Result = result;
        Details = details;
    }

    /// <summary>The decision.</summary>
    public PolkitResult Result { get; }

    /// <summary>polkit's own details, whose names begin with <c>polkit.</c>.</summary>
    public IReadOnlyDictionary<string, string> Details { get; }

    /// <summary>
    /// Whether a password is or would be kept for some minutes, as with <c>auth_admin_keep</c>. It then covers the action whatever the
    /// details.
    /// </summary>
    public bool IsKept => KeptId is not null || Details.ContainsKey("polkit.retains_authorization_after_challenge");

    /// <summary>The kept authorization that this answer has made or used, for <see cref="KeptAuthorizations.RevokeAsync"/>.</summary>
    public string? KeptId => Details.GetValueOrDefault("polkit.temporary_authorization_id");
}
