namespace DBusGen;

/// <summary>Marks a D-Bus interface. For <c>IPlayer</c>, the generator adds <c>PlayerProxy</c> and <c>PlayerStub</c>.</summary>
/// <param name="name">The D-Bus interface name, such as <c>org.example.Player</c>.</param>
/// <example>
/// <code>
/// [DBusInterface("org.example.Player")]
/// public interface IPlayer
/// {
///     Task&lt;long&gt; SeekAsync(long offset, CancellationToken cancellationToken = default); // method Seek
///     double Volume { get; set; } // property
///     event Action&lt;long&gt; Seeked; // signal
/// }
/// </code>
/// </example>
[AttributeUsage(AttributeTargets.Interface)]
public sealed class DBusInterfaceAttribute(string name) : Attribute
{
    /// <summary>The D-Bus interface name.</summary>
    public string Name { get; } = name;

    /// <summary>Which classes to generate. The default is both.</summary>
    public DBusGenerate Generate { get; set; } = DBusGenerate.Both;

    /// <summary>The file name, or trailing path, of a <c>DBusXml</c> item that this interface must agree with.</summary>
    public string? Xml { get; set; }

    /// <summary>The bus name that usually serves the interface. The proxy gets a constructor that needs none.</summary>
    public string? DefaultService { get; set; }

    /// <summary>The path of the object that usually has the interface. The proxy gets a constructor that needs none.</summary>
    public string? DefaultPath { get; set; }
}
