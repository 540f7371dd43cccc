using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace DBusGen.Desktop;

/// <summary>
/// The items of a menu or submenu. It is safe on any thread, and enumerates a copy. An item can be in one menu at a time.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "Users know it as a menu.")]
public sealed class TrayMenu : IReadOnlyList<TrayMenuItem>
{
    // A message may nest 64 containers, and each level of a menu takes three.
    private const int MaxLevels = 16;

    private readonly List<TrayMenuItem> _items = [];
    private readonly TrayMenuItem? _owner;
    private Action? _opening;

    internal TrayMenu(Action onChanged, TrayMenuItem? owner = null)
    {
        OnChanged = onChanged;
        _owner = owner;
    }

    /// <summary>The menu is about to open, so this is the moment to fill it. Not every panel tells.</summary>
    public event Action? Opening
    {
        add => Change(() => _opening += value);
        remove => Change(() => _opening -= value);
    }

    /// <summary>
    /// Fills the menu with work that awaits, after <see cref="Opening"/>. The panel is kept waiting for a second, and gets later changes
    /// while the menu is open. An exception goes to the connection's <c>UnhandledError</c>.
    /// </summary>
    public Func<Task>? OnOpeningAsync
    {
        get;
        set => Change(() => field = value);
    }

    /// <inheritdoc/>
    public int Count
    {
        get
        {
            lock (TrayModel.Gate)
            {
                return _items.Count;
            }
        }
    }

    internal Action OnChanged { get; }

    private int Level => _owner is null ? 1 : 1 + (_owner.Parent?.Level ?? 1);

    private int LevelsBelow => _items.Count == 0 ? 0 : 1 + _items.Max(item => item.Items.LevelsBelow);

    /// <inheritdoc/>
    public TrayMenuItem this[int index]
    {
        get
        {
            lock (TrayModel.Gate)
            {
                return _items[index];
            }
        }
    }

    /// <summary>Adds an item at the end.</summary>
    /// <exception cref="ArgumentException">
    /// The item is already in a menu, holds this menu, or would make it deeper than 16 levels.
    /// </exception>
    public void Add(TrayMenuItem item)
    {
        lock (TrayModel.Gate)
        {
            Insert(_items.Count, item);
        }
    }

    /// <summary>Adds an item at a place.</summary>
    /// <inheritdoc cref="Add" path="/exception"/>
    public void Insert(int index, TrayMenuItem item)
    {
        ArgumentNullException.ThrowIfNull(item);
        lock (TrayModel.Gate)
        {
            if (item.Parent is not null || IsInside(item))
            {
                throw new ArgumentException($"'{item.Label}' is already in a menu, or holds this one.", nameof(item));
            }

            if (Level + item.Items.LevelsBelow > MaxLevels)
            {
                throw new ArgumentException($"With '{item.Label}', the menu would have more than {MaxLevels} levels.", nameof(item));
            }

            _items.Insert(index, item);
            item.Parent = this;
            if (item is { Kind: TrayItemKind.Radio, IsChecked: true })
            {
                UncheckGroupOf(item);
            }

            OnChanged();
        }
    }

    /// <summary>Removes an item, and tells whether it was there.</summary>
    public bool Remove(TrayMenuItem item)
    {
        lock (TrayModel.Gate)
        {
            if (!_items.Remove(item))
            {
                return false;
            }

            item.Parent = null;
            OnChanged();
            return true;
        }
    }

    /// <summary>Removes all items.</summary>
    public void Clear()
    {
        lock (TrayModel.Gate)
        {
            _items.ForEach(item => item.Parent = null);
            _items.Clear();
            OnChanged();
        }
    }

    /// <inheritdoc/>
    public IEnumerator<TrayMenuItem> GetEnumerator()
    {
        lock (TrayModel.Gate)
        {
            return _items.ToList().GetEnumerator();
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal bool IsFilledOnOpening => _opening is not null || OnOpeningAsync is not null;

    internal Task? RaiseOpening()
    {
        _opening?.Invoke();
        return TrayHandlers.StartAsync(() => OnOpeningAsync?.Invoke());
    }

    /// <summary>A group is a run of radio items with nothing else between them. The caller holds the lock.</summary>
    internal void UncheckGroupOf(TrayMenuItem chosen)
    {
        int place = _items.IndexOf(chosen);
        foreach (int step in (ReadOnlySpan<int>)[-1, 1])
        {
            for (int index = place + step; index >= 0 && index < _items.Count && _items[index].Kind == TrayItemKind.Radio; index += step)
            {
                _items[index].IsChecked = false;
            }
        }
    }

    /// <summary>A handler for opening makes its item a submenu, which panels must be told.</summary>
    private void Change(Action change)
    {
        lock (TrayModel.Gate)
        {
            change();
            OnChanged();
        }
    }

    private bool IsInside(TrayMenuItem item) => _owner is not null && (_owner == item || _owner.Parent?.IsInside(item) == true);
}
