namespace DBusGen.Desktop;

/// <summary>A whole menu at one moment, in its wire form. Properties that have their default are left out, as the protocol asks.</summary>
internal sealed class MenuSnapshot
{
    public const int RootId = 0;

    // One for the plain item, one for it as a submenu, and one for that submenu's placeholder.
    private const int IdsPerItem = 3;

    private readonly Dictionary<int, Node> _nodes = [];

    public MenuSnapshot(TrayMenu root)
    {
        lock (TrayModel.Gate)
        {
            Add(RootId, null, root, new() { ["children-display"] = "submenu" });
        }
    }

    public IReadOnlyDictionary<int, Node> Nodes => _nodes;

    /// <summary>The menus whose items differ from those in an earlier snapshot.</summary>
    public int[] ListChangedMenus(MenuSnapshot before) =>
        [.. _nodes.Keys.Where(id => before._nodes.TryGetValue(id, out Node? old) && !old.Children.SequenceEqual(_nodes[id].Children))];

    private static bool IsSubmenu(TrayMenuItem item) => item.Items.Count > 0 || item.Items.IsFilledOnOpening;

    /// <summary>Plasma 6.3 decides once for each id whether it is a submenu, so an item has another id while it is one.</summary>
    private static int IdOf(TrayMenuItem item) => (IdsPerItem * item.Id) + (IsSubmenu(item) ? 1 : 0);

    /// <summary>GNOME Shell 48 does not open a menu with nothing to show, which would then never be filled.</summary>
    private static bool NeedsPlaceholder(TrayMenu menu) =>
        menu.IsFilledOnOpening && !menu.Any(child => child is { IsVisible: true, Kind: not TrayItemKind.Separator });

    private static Dictionary<string, Variant> Describe(TrayMenuItem item)
    {
        Dictionary<string, Variant> properties = [];
        if (item.Kind == TrayItemKind.Separator)
        {
            properties["type"] = "separator";
        }
        else
        {
            // A single underscore would mark an access key.
            properties["label"] = item.Label.Replace("_", "__");
        }

        if (item.Kind is TrayItemKind.Check or TrayItemKind.Radio)
        {
            properties["toggle-type"] = item.Kind == TrayItemKind.Check ? "checkmark" : "radio";
            properties["toggle-state"] = item.IsChecked ? 1 : 0;
        }

        if (!item.IsEnabled)
        {
            properties["enabled"] = false;
        }

        if (!item.IsVisible)
        {
            properties["visible"] = false;
        }

        properties.AddIfSet("icon-name", item.IconName is "" ? null : item.IconName);
        properties.AddIfSet("children-display", IsSubmenu(item) ? "submenu" : null);
        return properties;
    }

    private void Add(int id, TrayMenuItem? item, TrayMenu menu, Dictionary<string, Variant> properties)
    {
        int[] children = [.. menu.Select(IdOf)];
        if (NeedsPlaceholder(menu))
        {
            int placeholder = id + 1;
            children = [.. children, placeholder];

            // For a missing label, libdbusmenu shows the words "Label Empty".
            _nodes[placeholder] = new Node(null, null, new() { ["label"] = "", ["enabled"] = false }, []);
        }

        _nodes[id] = new Node(item, menu, properties, children);
        foreach (TrayMenuItem child in menu)
        {
            Add(IdOf(child), child, child.Items, Describe(child));
        }
    }

    public sealed record Node(TrayMenuItem? Item, TrayMenu? Menu, Dictionary<string, Variant> Properties, int[] Children);
}
