using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: reads one value, or all the arguments of a message.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate T ReadValue<out T>(ref DBusReader reader);

/// <summary>For generated code: writes one value, or all the arguments of a message.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void WriteValue<in T>(DBusWriter writer, T value);
