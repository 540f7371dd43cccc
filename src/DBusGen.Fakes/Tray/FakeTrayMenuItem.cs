using System.Text.RegularExpressions;
using DBusGen.Fakes.TrayWire;

namespace DBusGen.Fakes;

/// <summary>What a panel shows of a menu's item at one moment.</summary>
public sealed partial class FakeTrayMenuItem
{
    private readonly MenuNode _node;

    internal FakeTrayMenuItem(MenuNode node)
    {
        _node = node;
        Items =
        [
            .. node.Children.Select(child => new FakeTrayMenuItem(child.Get<MenuNode>())).Where(item => item.IsVisible && !item.IsBlank),
        ];
    }

    /// <summary>What the user reads, without the mark of an access key. A separator's is empty.</summary>
    public string Label => AccessKeyMark().Replace(ReadText("label"), "$1");

    /// <summary>The name of an icon in the theme, or empty.</summary>
    public string IconName => ReadText("icon-name");

    /// <summary>Whether it can be picked.</summary>
    public bool IsEnabled => IsNotTurnedOff("enabled");

    /// <summary>Whether it is a line between items.</summary>
    public bool IsSeparator => ReadText("type") == "separator";

    /// <summary>Whether it is one of several choices.</summary>
    public bool IsRadio => ReadText("toggle-type") == "radio";

    /// <summary>The state of a check or radio item, and null for any other.</summary>
    public bool? IsChecked => ReadText("toggle-type") is "" ? null : _node.Properties.GetValueOrDefault("toggle-state") == 1;

    /// <summary>The visible items of its submenu. One that is filled when it opens is empty until then.</summary>
    public IReadOnlyList<FakeTrayMenuItem> Items { get; }

    internal int Id => _node.Id;

    internal bool HasSubmenu => ReadText("children-display") == "submenu";

    private bool IsVisible => IsNotTurnedOff("visible");

    // Such an item only keeps an empty submenu from being taken for none.
    private bool IsBlank => _node.Properties.Count == 2 && _node.Properties.ContainsKey("label") && Label == "" && !IsEnabled;

    /// <summary>Gives the label.</summary>
    public override string ToString() => Label;

    // An underscore marks the next character as the access key, and two stand for one.
    [GeneratedRegex("_(_?)")]
    private static partial Regex AccessKeyMark();

    private string ReadText(string name) =>
        _node.Properties.TryGetValue(name, out Variant value) && value.Type == DBusType.String ? value.GetString() : "";

    private bool IsNotTurnedOff(string name) => _node.Properties.GetValueOrDefault(name) != false;
}
