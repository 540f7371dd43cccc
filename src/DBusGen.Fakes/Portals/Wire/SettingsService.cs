using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class SettingsService : PortalService, ISettings
{
    private const string AppearanceNamespace = "org.freedesktop.appearance";

    private readonly Dictionary<(string Namespace, string Key), Variant> _values = [];

    public SettingsService(PortalState state)
        : base(state, version: 1)
    {
        Stub = new SettingsStub(this);
        SetAppearance(new Appearance());
    }

    public event Action<string, string, Variant>? SettingChanged;

    protected override SettingsStub Stub { get; }

    public Dictionary<string, Options> ReadAll(string[] namespaces, DBusCallContext context)
    {
        lock (State.Gate)
        {
            State.NoteClient(context);
            return _values
                .Where(setting => namespaces is [] || namespaces.Any(pattern => Matches(pattern, setting.Key.Namespace)))
                .GroupBy(setting => setting.Key.Namespace)
                .ToDictionary(
                    group => group.Key,
                    Options (group) => group.ToDictionary(setting => setting.Key.Key, setting => setting.Value)
                );
        }
    }

    public void Set(string settingNamespace, string key, Variant value)
    {
        lock (State.Gate)
        {
            if (!_values.TryGetValue((settingNamespace, key), out Variant old) || old != value)
            {
                _values[(settingNamespace, key)] = value;
                SettingChanged?.Invoke(settingNamespace, key, value);
            }
        }
    }

    public void SetAppearance(Appearance appearance)
    {
        // A colour that is out of range stands for none.
        (double red, double green, double blue) = appearance.AccentColor ?? new RgbColor(-1, -1, -1);
        lock (State.Gate)
        {
            Set(AppearanceNamespace, "color-scheme", (uint)appearance.ColorScheme);
            Set(AppearanceNamespace, "accent-color", Variant.Create((red, green, blue)));
            Set(AppearanceNamespace, "contrast", appearance.HighContrast ? 1u : 0u);
        }
    }

    private static bool Matches(string pattern, string name) =>
        pattern.Length == 0 || pattern == name || (pattern.EndsWith('*') && name.StartsWith(pattern[..^1], StringComparison.Ordinal));
}
