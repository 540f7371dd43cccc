using System.Threading.Channels;
using DBusGen.Fakes.DesktopShared;
using DBusGen.Fakes.TrayWire;

namespace DBusGen.Fakes;

/// <summary>
/// An icon in a <see cref="FakeTrayHost"/>. Each method asks the program, and completes when that has answered, so a handler of a click
/// has run by then. A handler that throws, or a program that leaves with no answer, gives a <see cref="DBusException"/>. Once the icon is
/// <see cref="Removed"/>, each method throws <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class FakeTrayIcon
{
    private readonly HostedItemProxy _item;
    private readonly TaskCompletionSource _removed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    internal FakeTrayIcon(HostedItemProxy item) => _item = item;

    /// <summary>
    /// Completes when its bus name has gone, or the tray has stopped. An icon with no name of its own only turns passive.
    /// </summary>
    public Task Removed => _removed.Task;

    /// <summary>Its bus name and path, as Plasma's watcher lists them.</summary>
    internal string Location => $"{_item.Destination}{_item.Path}";

    /// <summary>Reads its title, icon, tooltip, status and menu as they are now.</summary>
    public Task<FakeTrayIconState> GetStateAsync(CancellationToken cancellationToken = default) =>
        WhilePresentAsync(() => ReadStateAsync(cancellationToken));

    /// <summary>Gives its state once that meets a condition. It is read now, and again whenever the program announces a change.</summary>
    public Task<FakeTrayIconState> WaitForStateAsync(Func<FakeTrayIconState, bool> condition, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return WhilePresentAsync(() => ReadUntilAsync(condition, cancellationToken));
    }

    /// <summary>Clicks it.</summary>
    /// <exception cref="InvalidOperationException">It handles no click, so a panel would open its menu.</exception>
    public async Task ClickAsync()
    {
        HostedItemProxy.PropertySnapshot properties = await WhilePresentAsync(() => _item.Properties.GetAllAsync()).ConfigureAwait(false);
        if (properties.ItemIsMenu == true)
        {
            throw new InvalidOperationException($"The icon handles no click, so a panel opens its menu. Use {nameof(OpenMenuAsync)}.");
        }

        await ProvideTokenAsync().ConfigureAwait(false);
        await _item.ActivateAsync(0, 0).ConfigureAwait(false);
    }

    /// <summary>Clicks it with the middle button.</summary>
    public async Task MiddleClickAsync()
    {
        RequirePresent();
        await _item.SecondaryActivateAsync(0, 0).ConfigureAwait(false);
    }

    /// <summary>Turns the wheel over it. Each direction that is not 0 is one event.</summary>
    public async Task ScrollAsync(int horizontal, int vertical)
    {
        RequirePresent();
        if (horizontal != 0)
        {
            await _item.ScrollAsync(horizontal, "horizontal").ConfigureAwait(false);
        }

        if (vertical != 0)
        {
            await _item.ScrollAsync(vertical, "vertical").ConfigureAwait(false);
        }
    }

    /// <summary>Opens its menu and then the submenus with these labels, and gives the visible items of the last.</summary>
    /// <exception cref="InvalidOperationException">
    /// A label is not that of exactly one visible item, which is enabled and has a submenu.
    /// </exception>
    public async Task<IReadOnlyList<FakeTrayMenuItem>> OpenMenuAsync(params string[] labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        HostedMenuProxy menu = await RequireMenuAsync().ConfigureAwait(false);
        return await new MenuWalk(menu).VisitAsync(labels).ConfigureAwait(false);
    }

    /// <summary>Clicks the item with the last label, after opening the menu and the submenus with the labels before it.</summary>
    /// <exception cref="InvalidOperationException">
    /// A label is not that of exactly one visible item, which is enabled, or the last one has a submenu.
    /// </exception>
    public async Task ClickMenuAsync(params string[] labels)
    {
        ArgumentNullException.ThrowIfNull(labels);
        if (labels.Length == 0)
        {
            throw new ArgumentException("Give the label of the item to click.", nameof(labels));
        }

        HostedMenuProxy menu = await RequireMenuAsync().ConfigureAwait(false);
        IReadOnlyList<FakeTrayMenuItem> items = await new MenuWalk(menu).VisitAsync(labels[..^1]).ConfigureAwait(false);
        FakeTrayMenuItem item = MenuWalk.Pick(items, labels[^1]);
        if (item.HasSubmenu)
        {
            throw new InvalidOperationException($"The menu item '{item.Label}' opens a submenu. Add the label of one of its items.");
        }

        await ProvideTokenAsync().ConfigureAwait(false);
        await menu.SendEventAsync(item.Id, "clicked", 0, 0).ConfigureAwait(false);
    }

    internal void MarkRemoved() => _removed.TrySetResult();

    private void RequirePresent()
    {
        if (Removed.IsCompleted)
        {
            throw Gone(null);
        }
    }

    private InvalidOperationException Gone(Exception? cause) =>
        new InvalidOperationException($"The icon at {Location} has gone: its program has removed it, or the tray has stopped.", cause);

    private async Task<T> WhilePresentAsync<T>(Func<Task<T>> read)
    {
        RequirePresent();
        try
        {
            return await read().ConfigureAwait(false);
        }
        catch (Exception error) when (Signals.MeansClosed(error) || error is DBusException { ErrorName: DBusErrors.NameHasNoOwner })
        {
            // This can come just before the news of the removal.
            throw Gone(error);
        }
    }

    private async Task<FakeTrayIconState> ReadStateAsync(CancellationToken cancellationToken)
    {
        HostedItemProxy.PropertySnapshot properties = await _item.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return FindMenu(properties) is { } menu
                ? new FakeTrayIconState(
                    properties,
                    await MenuWalk.ReadAsync(menu, MenuWalk.RootId, cancellationToken).ConfigureAwait(false)
                )
                : new FakeTrayIconState(properties, []);
        }
        catch (DBusException error) when (error.ErrorName is DBusErrors.UnknownObject or DBusErrors.UnknownMethod)
        {
            // An icon that is only hidden still names the menu that it had.
            return new FakeTrayIconState(properties, []);
        }
    }

    private async Task<FakeTrayIconState> ReadUntilAsync(Func<FakeTrayIconState, bool> condition, CancellationToken cancellationToken)
    {
        // One more read serves any number of announcements.
        var changes = Channel.CreateBounded<DBusMessage>(1);
        DBusMatchRule rule = new() { Type = DBusMessageType.Signal, Sender = _item.Destination };
        using DBusSubscription announcements = await _item
            .Connection.SubscribeAsync(rule, OnSignal, cancellationToken: cancellationToken)
            .ConfigureAwait(false);
        while (true)
        {
            if (await ReadUnlessUnexportedAsync(cancellationToken).ConfigureAwait(false) is { } state && condition(state))
            {
                return state;
            }

            Task changed = changes.Reader.ReadAsync(CancellationToken.None).AsTask();
            await Task.WhenAny(changed, Removed).WaitAsync(cancellationToken).ConfigureAwait(false);
            RequirePresent();
        }

        void OnSignal(DBusMessage signal)
        {
            if (signal.Interface is "org.kde.StatusNotifierItem" or "com.canonical.dbusmenu")
            {
                changes.Writer.TryWrite(signal);
            }
        }
    }

    // The path is empty for a moment while a hidden icon takes the place of a shown one, or the other way round.
    private async Task<FakeTrayIconState?> ReadUnlessUnexportedAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await ReadStateAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.UnknownObject)
        {
            return null;
        }
    }

    private HostedMenuProxy? FindMenu(HostedItemProxy.PropertySnapshot properties) =>
        properties.Menu is { } path && path != ObjectPath.Root
            ? new HostedMenuProxy(_item.Connection, _item.Destination, path) { CallDefaults = _item.CallDefaults }
            : null;

    private async Task<HostedMenuProxy> RequireMenuAsync() =>
        FindMenu(await WhilePresentAsync(() => _item.Properties.GetAllAsync()).ConfigureAwait(false))
        ?? throw new InvalidOperationException("The icon has no menu.");

    // Plasma sends this before each click, and takes no notice if the icon lacks the method.
    private async Task ProvideTokenAsync() =>
        await _item.ProvideXdgActivationTokenAsync($"fake-{Guid.NewGuid():N}").ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
