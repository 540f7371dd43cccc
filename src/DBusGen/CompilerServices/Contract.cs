using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: the members of a C# interface, those of the D-Bus interfaces it inherits included.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Contract(string[] interfaces, MethodDescriptor[] methods, PropertyDescriptor[] properties, ErrorMap? errors)
{
    internal string[] Interfaces { get; } = interfaces;

    internal MethodDescriptor[] Methods { get; } = methods;

    internal PropertyDescriptor[] Properties { get; } = properties;

    internal ErrorMap? Errors { get; } = errors;

    internal bool Has(string interfaceName) => Array.IndexOf(Interfaces, interfaceName) >= 0;

    /// <summary>Returns a property's index, or -1. An empty interface name stands for any.</summary>
    internal int FindProperty(string interfaceName, string name)
    {
        for (int i = 0; i < Properties.Length; i++)
        {
            if (Properties[i].Name == name && (interfaceName.Length == 0 || Properties[i].Interface == interfaceName))
            {
                return i;
            }
        }

        return -1;
    }

    internal bool HasReadableProperties(string interfaceName) =>
        Array.Exists(Properties, property => property.CanRead && property.Interface == interfaceName);
}
