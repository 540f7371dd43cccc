using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: reads a signal's arguments and calls one handler of its C# event with them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate void InvokeHandler(DBusProxyBase proxy, Delegate handler, ref DBusReader reader);
