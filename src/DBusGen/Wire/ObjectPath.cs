using System.Buffers;
using System.Text;
using DBusGen.Validation;

namespace DBusGen;

/// <summary>A valid object path. The default value is the root, <c>/</c>.</summary>
/// <example>
/// <code>
/// ObjectPath units = "/org/freedesktop/systemd1/unit";
/// ObjectPath unit = units.AppendEscaped("dbus.service"); // .../unit/dbus_2eservice
/// </code>
/// </example>
public readonly struct ObjectPath : IEquatable<ObjectPath>
{
    private static readonly SearchValues<byte> PathBytes = SearchValues.Create(
        "/0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"u8
    );

    private readonly string? _value;

    /// <summary>Validates a path.</summary>
    /// <exception cref="ArgumentException">The text is not an object path.</exception>
    public ObjectPath(string path) => _value = DBusNames.Require(path, NameRules.CheckPath(path), "object path", nameof(path));

    private ObjectPath(string path, bool _) => _value = path;

    /// <summary>The path <c>/</c>.</summary>
    public static ObjectPath Root => default;

    /// <summary>The path as text.</summary>
    public string Value => _value ?? "/";

    /// <summary>The path without its last element, or null for the root.</summary>
    public ObjectPath? Parent => Value.Length == 1 ? default(ObjectPath?) : FromValid(Value[..Math.Max(1, Value.LastIndexOf('/'))]);

    /// <summary>The last element; empty for the root.</summary>
    public string Name => Value[(Value.LastIndexOf('/') + 1)..];

    /// <summary>The text from which <see cref="AppendEscaped"/> made the last element.</summary>
    public string UnescapedName => PathEscaping.Unescape(Name);

    /// <inheritdoc cref="ObjectPath(string)"/>
    public static implicit operator ObjectPath(string path) => new(path);

    /// <summary>Whether two paths are the same.</summary>
    public static bool operator ==(ObjectPath left, ObjectPath right) => left.Equals(right);

    /// <summary>Whether two paths differ.</summary>
    public static bool operator !=(ObjectPath left, ObjectPath right) => !left.Equals(right);

    /// <summary>Validates a path without throwing.</summary>
    public static bool TryParse(string? text, out ObjectPath path)
    {
        path = text is not null && NameRules.CheckPath(text) is null ? FromValid(text) : default;
        return path._value is not null;
    }

    /// <summary>Adds one or more elements, such as <c>dev0</c> or <c>dev0/service1</c>.</summary>
    /// <exception cref="ArgumentException">The result is not an object path.</exception>
    public ObjectPath Append(string relativePath)
    {
        ArgumentException.ThrowIfNullOrEmpty(relativePath);
        return new(Value.Length == 1 ? "/" + relativePath : Value + "/" + relativePath);
    }

    /// <summary>Adds one element that stands for any text, as sd-bus does: <c>dbus.service</c> gives <c>dbus_2eservice</c>.</summary>
    /// <exception cref="ArgumentException">The text holds half of a surrogate pair.</exception>
    public ObjectPath AppendEscaped(string text) => Append(PathEscaping.Escape(text));

    /// <summary>Whether this path is <paramref name="root"/> or lies below it.</summary>
    public bool IsWithin(ObjectPath root) =>
        root.Value.Length == 1
        || (
            Value.StartsWith(root.Value, StringComparison.Ordinal) && (Value.Length == root.Value.Length || Value[root.Value.Length] == '/')
        );

    /// <inheritdoc/>
    public bool Equals(ObjectPath other) => Value == other.Value;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is ObjectPath other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => Value;

    internal static ObjectPath FromValid(string path) => new(path, true);

    /// <summary>Accepts valid paths with vectorised searches; the shared rules then only have to explain a refusal.</summary>
    internal static string? Check(ReadOnlySpan<byte> path) =>
        path is [(byte)'/', ..] && (path.Length == 1 || path[^1] != '/') && !path.ContainsAnyExcept(PathBytes) && path.IndexOf("//"u8) < 0
            ? null
            : NameRules.CheckPath(Encoding.UTF8.GetString(path));
}
