using MenuProperties = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop;

/// <summary>
/// Serves a menu. Panels only ever read the snapshot that was last announced, so each change reaches them as a difference.
/// </summary>
internal sealed class MenuService(DBusConnection connection, TrayIcon icon) : IDBusMenu
{
    private static readonly Dictionary<string, Variant> Defaults = new()
    {
        ["type"] = "standard",
        ["label"] = "",
        ["enabled"] = true,
        ["visible"] = true,
        ["icon-name"] = "",
        ["toggle-type"] = "",
        ["toggle-state"] = -1,
        ["children-display"] = "",
    };

    // Panels ignore a revision that is not above the last one at its path, which may have been another menu's.
    private static uint _lastRevision;

    // Keeps announcements in the order of their snapshots.
    private readonly Lock _announcing = new();

    // Plasma 6.3 ignores the next signal about a menu that it has loaded on opening, so it is told again when it opens that.
    private readonly HashSet<int> _changedSinceShown = [];

    // It may have loaded any that has opened, so the next change to it has to be announced twice.
    private readonly HashSet<int> _loadedOnOpening = [];
    private volatile Published _published = new(Interlocked.Increment(ref _lastRevision), new MenuSnapshot(icon.Menu));

    public event Action<(int Id, MenuProperties Properties)[], (int Id, string[] Names)[]>? ItemsPropertiesUpdated;

    public event Action<uint, int>? LayoutUpdated;

    public uint Version => 3;

    public string TextDirection => "ltr";

    public string Status => "normal";

    public string[] IconThemePath => [];

    private IReadOnlyDictionary<int, MenuSnapshot.Node> Nodes => _published.Menu.Nodes;

    public (uint Revision, MenuLayout Layout) GetLayout(int parentId, int depth, string[] propertyNames)
    {
        AnnounceChanges();
        Published published = _published;

        // Only GNOME's AppIndicator extension asks so. Version 59 rebuilds, and thereby closes, each submenu of which it hears again. It
        // reads all properties of a new item afterwards.
        string[] names = propertyNames is ["type", "children-display"] ? ["type"] : propertyNames;
        return (published.Revision, CreateLayout(published.Menu.Nodes, parentId, depth, names));
    }

    public (int Id, MenuProperties Properties)[] GetGroupProperties(int[] ids, string[] propertyNames)
    {
        AnnounceChanges();
        var nodes = Nodes;
        IEnumerable<int> wanted = ids.Length == 0 ? nodes.Keys : ids.Where(nodes.ContainsKey);
        return [.. wanted.Select(id => (id, (MenuProperties)Pick(nodes[id], propertyNames)))];
    }

    public Variant GetProperty(int id, string name)
    {
        AnnounceChanges();
        if (Find(Nodes, id).Properties.TryGetValue(name, out Variant value) || Defaults.TryGetValue(name, out value))
        {
            return value;
        }

        throw new DBusException(DBusErrors.InvalidArgs, $"Menu items have no property {name}.");
    }

    public Task HandleEventAsync(int id, string eventId, Variant data, uint timestamp) => HandleAsync(Find(Nodes, id), eventId);

    public async Task<int[]> EventGroupAsync((int Id, string EventId, Variant Data, uint Timestamp)[] events)
    {
        List<int> unknown = [];
        List<Task> handling = [];
        foreach ((int id, string eventId, _, _) in events)
        {
            if (Nodes.TryGetValue(id, out MenuSnapshot.Node? node))
            {
                handling.Add(HandleAsync(node, eventId));
            }
            else
            {
                unknown.Add(id);
            }
        }

        await Task.WhenAll(handling).ConfigureAwait(false);
        return [.. unknown];
    }

    public async Task<bool> AboutToShowAsync(int id)
    {
        uint revision = _published.Revision;
        await TrayHandlers.WaitBrieflyAsync(connection, Find(Nodes, id).Menu?.RaiseOpening()).ConfigureAwait(false);
        AnnounceChanges();
        lock (_announcing)
        {
            _loadedOnOpening.Add(id);
            return _changedSinceShown.Remove(id) || _published.Revision != revision;
        }
    }

    public async Task<(int[] UpdatesNeeded, int[] UnknownIds)> AboutToShowGroupAsync(int[] ids)
    {
        int[] unknown = [.. ids.Where(id => !Nodes.ContainsKey(id))];

        // A handler may remove a menu that comes later in the list.
        bool[] haveChanged = await Task.WhenAll(ids.Select(id => Nodes.ContainsKey(id) ? AboutToShowAsync(id) : Task.FromResult(false)))
            .ConfigureAwait(false);
        return ([.. ids.Where((_, index) => haveChanged[index])], unknown);
    }

    public void AnnounceChanges()
    {
        lock (_announcing)
        {
            Published before = _published;
            var now = new MenuSnapshot(icon.Menu);
            int[] changedMenus = now.ListChangedMenus(before.Menu);
            _published = new Published(changedMenus.Length == 0 ? before.Revision : Interlocked.Increment(ref _lastRevision), now);

            // Some panels keep the properties of the items that they know when the layout changes, so both are announced.
            AnnounceProperties(before.Menu, now);
            if (changedMenus.Length == 0)
            {
                return;
            }

            _changedSinceShown.UnionWith(changedMenus);
            _changedSinceShown.RemoveWhere(id => !now.Nodes.ContainsKey(id));
            _loadedOnOpening.RemoveWhere(id => !now.Nodes.ContainsKey(id));

            // Plasma 6.3 reads only the level that is named, and other panels heed only the root.
            foreach (int id in changedMenus.Prepend(MenuSnapshot.RootId).Distinct())
            {
                LayoutUpdated?.Invoke(_published.Revision, id);
                if (_loadedOnOpening.Remove(id))
                {
                    LayoutUpdated?.Invoke(_published.Revision, id);
                }
            }
        }
    }

    /// <summary>For panels that know this path from an earlier menu.</summary>
    public void AnnounceLayout()
    {
        lock (_announcing)
        {
            LayoutUpdated?.Invoke(_published.Revision, MenuSnapshot.RootId);
        }
    }

    private static MenuSnapshot.Node Find(IReadOnlyDictionary<int, MenuSnapshot.Node> nodes, int id) =>
        nodes.GetValueOrDefault(id) ?? throw new DBusException(DBusErrors.InvalidArgs, $"The menu has no item {id}.");

    private static Dictionary<string, Variant> Pick(MenuSnapshot.Node node, string[] names) =>
        names.Length == 0 ? node.Properties : node.Properties.Where(property => names.Contains(property.Key)).ToDictionary();

    // A negative depth has no limit.
    private static MenuLayout CreateLayout(IReadOnlyDictionary<int, MenuSnapshot.Node> nodes, int id, int depth, string[] names)
    {
        MenuSnapshot.Node node = Find(nodes, id);
        int[] children = depth == 0 ? [] : node.Children;
        Variant[] layouts = Array.ConvertAll(children, child => Variant.Create(CreateLayout(nodes, child, Math.Max(depth, 0) - 1, names)));
        return new MenuLayout(id, Pick(node, names), layouts);
    }

    private Task HandleAsync(MenuSnapshot.Node node, string eventId)
    {
        if (eventId != "clicked")
        {
            return Task.CompletedTask;
        }

        try
        {
            return TrayHandlers.WaitBrieflyAsync(connection, node.Item?.Click());
        }
        finally
        {
            icon.ActivationToken = null;
        }
    }

    private void AnnounceProperties(MenuSnapshot before, MenuSnapshot now)
    {
        List<(int, MenuProperties)> updated = [];
        foreach ((int id, MenuSnapshot.Node node) in now.Nodes)
        {
            if (!before.Nodes.TryGetValue(id, out MenuSnapshot.Node? old))
            {
                continue;
            }

            // A property that is back at its default is sent with that value, since not every panel handles removals.
            var changed = node
                .Properties.Where(property => old.Properties.GetValueOrDefault(property.Key) != property.Value)
                .ToDictionary();
            foreach (string name in old.Properties.Keys.Except(node.Properties.Keys))
            {
                changed[name] = Defaults[name];
            }

            if (changed.Count > 0)
            {
                updated.Add((id, changed));
            }
        }

        if (updated.Count > 0)
        {
            ItemsPropertiesUpdated?.Invoke([.. updated], []);
        }
    }

    private sealed record Published(uint Revision, MenuSnapshot Menu);
}
