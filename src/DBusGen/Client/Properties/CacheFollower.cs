using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Follows one interface for a proxy's cache and its <c>PropertyChanged</c> event.</summary>
internal sealed class CacheFollower : InterfaceFollower
{
    private readonly PropertyCache _cache;

    /// <param name="cache">The cache.</param>
    /// <param name="interfaceName">The interface.</param>
    /// <param name="reliesOnView">A view's rules bring the signals, so the follower has none of its own.</param>
    public CacheFollower(PropertyCache cache, string interfaceName, bool reliesOnView)
        : base(cache.Remote, interfaceName)
    {
        _cache = cache;
        ReliesOnView = reliesOnView;
        if (!reliesOnView)
        {
            Subscribe();
        }
    }

    public bool ReliesOnView { get; }

    /// <summary>Whether the properties have been loaded for the cache, and so are to be loaded again when they are lost.</summary>
    public bool IsCaching { get; set; }

    public override bool KeepsValues => _cache.IsHeld;

    public override bool IsCache => true;

    public override bool NeedsLoad => IsCaching && !State.IsLoaded;

    public override string LoadDescription => $"Reloading the {State.Name} properties";

    /// <summary>The properties that the service left out of its listing because we may not read them. They are not absent.</summary>
    public string[] Denied { get; private set; } = [];

    public async Task LoadFirstAsync(DBusCallContext call)
    {
        await LoadFirstAsync(call, () => State.IsLoaded).ConfigureAwait(false);
        Denied = await DeniedProperties.FindAsync(Remote, State, call).ConfigureAwait(false);
    }

    public void StartCaching()
    {
        IsCaching = true;
        Mirror.Loads.Request(this);
    }

    public override Task LoadAsync(DBusCallContext call) => PropertyListings.LoadAsync(Remote, State, call);

    public override void OnValue(in ReceivedProperty property, ValueNews news, bool isCurrent)
    {
        if (news is ValueNews.Reloaded or ValueNews.Changed)
        {
            _cache.Notify(State.Name, property.Name);
        }
    }

    public override void OnInvalidated(string name) => _cache.Notify(State.Name, name);

    public override void OnReloaded()
    {
        foreach (PropertyDescriptor property in Remote.Contract.Properties)
        {
            if (property.IsOptional && property.Interface == State.Name && State.Lacks(property.Name))
            {
                _cache.Notify(State.Name, property.Name);
            }
        }
    }

    public override void OnReset(bool isGone) => Mirror.Loads.Request(this);
}
