namespace DBusGen.Desktop;

internal enum TrayItemKind
{
    Plain,
    Check,
    Radio,
    Separator,
}

/// <summary>An entry of a <see cref="TrayMenu"/>. Change it at any time, from any thread.</summary>
public sealed class TrayMenuItem
{
    private static int _lastId;

    /// <summary>Creates a command, or the head of a submenu.</summary>
    /// <param name="label">What the user sees, as plain text.</param>
    /// <param name="clicked">Handles <see cref="Clicked"/>.</param>
    public TrayMenuItem(string label, Action? clicked = null)
    {
        Label = label;
        Clicked = clicked;
        Items = new TrayMenu(OnChanged, this);
    }

    /// <summary>The user picked it. A check or radio item has its new state by then.</summary>
    public event Action? Clicked;

    /// <summary>What the user sees, as plain text.</summary>
    public string Label
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(Label)));
    }

    /// <summary>The name of an icon in the theme.</summary>
    public string IconName
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(IconName)));
    } = "";

    /// <summary>Whether it can be picked.</summary>
    public bool IsEnabled
    {
        get;
        set => Set(ref field, value);
    } = true;

    /// <summary>Whether it is shown.</summary>
    public bool IsVisible
    {
        get;
        set => Set(ref field, value);
    } = true;

    /// <summary>The state of a check or radio item. Setting it raises no event, but unchecks the rest of a radio group.</summary>
    public bool IsChecked
    {
        get;
        set
        {
            lock (TrayModel.Gate)
            {
                Set(ref field, value);
                if (value && Kind == TrayItemKind.Radio)
                {
                    Parent?.UncheckGroupOf(this);
                }
            }
        }
    }

    /// <inheritdoc cref="TrayIcon.OnClickAsync"/>
    public Func<Task>? OnClickAsync { get; set; }

    /// <summary>Its submenu.</summary>
    public TrayMenu Items { get; }

    /// <summary>It is never used again, so a click on an item that has just been removed cannot hit another.</summary>
    internal int Id { get; } = Interlocked.Increment(ref _lastId);

    internal TrayItemKind Kind { get; private init; }

    internal TrayMenu? Parent { get; set; }

    /// <summary>Creates a check box.</summary>
    /// <param name="label">What the user sees.</param>
    /// <param name="isChecked">Its state at first.</param>
    /// <param name="toggled">Gets the new state when the user changes it.</param>
    public static TrayMenuItem Check(string label, bool isChecked = false, Action<bool>? toggled = null)
    {
        var item = new TrayMenuItem(label) { Kind = TrayItemKind.Check, IsChecked = isChecked };
        item.Clicked += () => toggled?.Invoke(item.IsChecked);
        return item;
    }

    /// <summary>Creates one of several choices. Radio items that follow each other form a group, in which one is checked.</summary>
    /// <param name="label">What the user sees.</param>
    /// <param name="isChecked">Its state at first.</param>
    /// <param name="chosen">Handles <see cref="Clicked"/>.</param>
    public static TrayMenuItem Radio(string label, bool isChecked = false, Action? chosen = null) =>
        new(label, chosen) { Kind = TrayItemKind.Radio, IsChecked = isChecked };

    /// <summary>Creates a line between items.</summary>
    public static TrayMenuItem Separator() => new("") { Kind = TrayItemKind.Separator };

    /// <summary>Gives the label.</summary>
    public override string ToString() => Label;

    internal Task? Click()
    {
        lock (TrayModel.Gate)
        {
            // The panel may still show an older state.
            if (!IsEnabled || !IsVisible)
            {
                return null;
            }

            if (Kind is TrayItemKind.Check or TrayItemKind.Radio)
            {
                IsChecked = Kind == TrayItemKind.Radio || !IsChecked;
            }
        }

        Clicked?.Invoke();
        return TrayHandlers.StartAsync(() => OnClickAsync?.Invoke());
    }

    private void Set<T>(ref T storage, T value)
    {
        lock (TrayModel.Gate)
        {
            storage = value;
            OnChanged();
        }
    }

    private void OnChanged() => Parent?.OnChanged();
}
