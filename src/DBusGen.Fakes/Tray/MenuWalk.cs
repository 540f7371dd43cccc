namespace DBusGen.Fakes.TrayWire;

/// <summary>One visit to a menu. It opens each level as a panel does, so that the program can fill it, and closes them again.</summary>
internal sealed class MenuWalk(HostedMenuProxy menu)
{
    public const int RootId = 0;

    private const int AllLevels = -1;

    private readonly Stack<int> _open = new();

    public static async Task<IReadOnlyList<FakeTrayMenuItem>> ReadAsync(HostedMenuProxy menu, int id, CancellationToken cancellationToken)
    {
        (_, MenuNode layout) = await menu.GetLayoutAsync(id, AllLevels, [], cancellationToken).ConfigureAwait(false);
        return new FakeTrayMenuItem(layout).Items;
    }

    /// <summary>Finds the one item with this label that the user can pick.</summary>
    public static FakeTrayMenuItem Pick(IReadOnlyList<FakeTrayMenuItem> items, string label)
    {
        FakeTrayMenuItem[] labelled = [.. items.Where(item => !item.IsSeparator)];
        string present = labelled.Length == 0 ? "none" : string.Join(", ", labelled.Select(item => $"'{item.Label}'"));
        return Array.FindAll(labelled, item => item.Label == label) switch
        {
            [{ IsEnabled: true } item] => item,
            [_] => throw new InvalidOperationException($"The menu item '{label}' is disabled."),
            [] => throw new InvalidOperationException($"The menu shows no item '{label}'. Its items are: {present}."),
            _ => throw new InvalidOperationException($"The menu shows several items '{label}'."),
        };
    }

    /// <summary>Gives the items of the submenu that these labels lead to.</summary>
    public async Task<IReadOnlyList<FakeTrayMenuItem>> VisitAsync(string[] labels)
    {
        try
        {
            IReadOnlyList<FakeTrayMenuItem> items = await OpenAsync(RootId).ConfigureAwait(false);
            foreach (string label in labels)
            {
                FakeTrayMenuItem item = Pick(items, label);
                if (!item.HasSubmenu)
                {
                    throw new InvalidOperationException($"The menu item '{label}' has no submenu.");
                }

                items = await OpenAsync(item.Id).ConfigureAwait(false);
            }

            return items;
        }
        finally
        {
            while (_open.TryPop(out int id))
            {
                await ReportAsync(id, "closed").ConfigureAwait(false);
            }
        }
    }

    private async Task<IReadOnlyList<FakeTrayMenuItem>> OpenAsync(int id)
    {
        await menu.AboutToShowAsync(id).ConfigureAwait(false);
        await ReportAsync(id, "opened").ConfigureAwait(false);
        _open.Push(id);
        return await ReadAsync(menu, id, CancellationToken.None).ConfigureAwait(false);
    }

    // A panel takes no notice of the answer, which is an error if the program has removed that item meanwhile.
    private async Task ReportAsync(int id, string eventId) =>
        await menu.SendEventAsync(id, eventId, 0, 0).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
