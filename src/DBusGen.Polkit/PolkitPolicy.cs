namespace DBusGen.Polkit;

/// <summary>
/// Says which polkit action each member of an export needs. Fill it before you export, and do not change it afterwards.
/// Unless you set <see cref="Default"/>, a method or setter that it does not list is denied. It protects nothing on a session bus,
/// where any of the user's programs can pose as polkit.
/// </summary>
/// <example>
/// <code>
/// var policy = new PolkitPolicy { ["Seek"] = "org.example.player.control", ["Volume"] = "org.example.player.control" };
/// bus.Export("/org/example/Player", new PlayerStub(new Player()), new() { Authorize = policy.AuthorizeAsync });
/// </code>
/// </example>
public sealed class PolkitPolicy
{
    /// <summary>Stands in place of an action, for a member that needs none.</summary>
    public const string Anyone = "*";

    private readonly Dictionary<string, string> _actions = [];

    /// <summary>The action for calling a method, or for reading and setting a property.</summary>
    /// <param name="member">The wire name, as <c>Reset</c>, or with its interface, as <c>org.example.Counter1.Reset</c>.</param>
    /// <exception cref="KeyNotFoundException">The member is read, and is not listed.</exception>
    public string this[string member]
    {
        get => _actions[member];
        init
        {
            ArgumentException.ThrowIfNullOrEmpty(member);
            ArgumentException.ThrowIfNullOrEmpty(value);
            _actions[member] = value;
        }
    }

    /// <summary>The actions for reading properties, where they differ from those for setting them.</summary>
    public IDictionary<string, string> Reads { get; } = new Dictionary<string, string>();

    /// <summary>The action for methods and setters that are not listed. With null, they are denied.</summary>
    public string? Default { get; init; }

    /// <summary>The action for reading properties that are not listed: <see cref="Anyone"/> at first. With null, it is denied.</summary>
    public string? DefaultRead { get; init; } = Anyone;

    /// <summary>
    /// The hook for <see cref="DBusExportOptions.Authorize"/>. A listing never prompts, and leaves out what is not authorized.
    /// </summary>
    /// <inheritdoc cref="PolkitCallExtensions.RequirePolkitAsync" path="/exception"/>
    public async ValueTask<bool> AuthorizeAsync(DBusAccessRequest request)
    {
        ArgumentNullException.ThrowIfNull(request);
        string? action = FindAction(request);
        if (action == Anyone)
        {
            return true;
        }

        if (request.IsListing)
        {
            return action is not null && await MayListAsync(request.Call, action).ConfigureAwait(false);
        }

        if (action is null)
        {
            string hint = FindMisspelling(request) is { } key ? $" Its policy lists '{key}', which is not the name on the bus." : "";
            throw new DBusException(
                DBusErrors.AccessDenied,
                $"The service has no polkit action for {request.Interface}.{request.Member}.{hint}"
            );
        }

        await request.Call.RequirePolkitAsync(action).ConfigureAwait(false);
        return true;
    }

    private static async Task<bool> MayListAsync(DBusCallContext call, string action)
    {
        try
        {
            DBusCallContext silent = call with { Flags = call.Flags & ~DBusMessageFlags.AllowInteractiveAuthorization };
            return await silent.CheckPolkitAsync(action).ConfigureAwait(false) == PolkitResult.Authorized;
        }
        catch (DBusException)
        {
            // The other properties can still be listed, and a Get of this one tells the cause.
            return false;
        }
    }

    private static string? Find(IDictionary<string, string> actions, DBusAccessRequest request) =>
        actions.TryGetValue($"{request.Interface}.{request.Member}", out string? action) || actions.TryGetValue(request.Member, out action)
            ? action
            : null;

    private string? FindAction(DBusAccessRequest request)
    {
        bool isRead = request.Kind == DBusAccessKind.GetProperty;
        if (((isRead ? Find(Reads, request) : null) ?? Find(_actions, request)) is { } listed)
        {
            return listed;
        }

        // The author meant to protect this member, and a default might leave it open.
        if (FindMisspelling(request) is not null)
        {
            return null;
        }

        return isRead ? DefaultRead : Default;
    }

    /// <summary>Finds a key that is the member's name in another case, or with the "Async" of its C# method.</summary>
    private string? FindMisspelling(DBusAccessRequest request)
    {
        string[] names = [request.Member, $"{request.Interface}.{request.Member}"];
        string[] similar = [.. names, .. names.Select(name => name + "Async")];
        return _actions
            .Keys.Concat(Reads.Keys)
            .FirstOrDefault(key => !names.Contains(key) && similar.Contains(key, StringComparer.OrdinalIgnoreCase));
    }
}
