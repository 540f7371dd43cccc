using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>
/// A session's token that is the same at each launch. KDE's portal 6.3 files the keys of an application with no id under it, and will not
/// give the same keys to another. Disposing it lets the connection's next session have it.
/// </summary>
internal sealed class ShortcutToken : IDisposable
{
    private static readonly ConditionalWeakTable<DBusConnection, Dictionary<int, ShortcutToken>> ByConnection = [];

    private readonly Dictionary<int, ShortcutToken> _taken;
    private readonly int _number = 1;

    public ShortcutToken(DBusConnection connection)
    {
        _taken = ByConnection.GetOrCreateValue(connection);
        lock (_taken)
        {
            while (!_taken.TryAdd(_number, this))
            {
                _number++;
            }
        }
    }

    /// <summary>The user sees it in the desktop's settings, and it must fit into an object path.</summary>
    public string Text => $"{string.Concat(AppDomain.CurrentDomain.FriendlyName.Select(Escape))}_{_number}";

    public void Dispose()
    {
        lock (_taken)
        {
            if (_taken.GetValueOrDefault(_number) == this)
            {
                _taken.Remove(_number);
            }
        }
    }

    private static string Escape(char letter) => char.IsAsciiLetterOrDigit(letter) ? $"{letter}" : $"_{(int)letter:x}";
}
