namespace DBusGen.Generator.Model;

/// <summary>Mirrors <c>DBusEmitsChanged</c>.</summary>
internal enum EmitsChanged
{
    True,
    Invalidates,
    Const,
    False,
}
