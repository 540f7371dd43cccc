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

    internal bool Has(string interfaceName) => FindInterface(interfaceName) >= 0;

    /// <summary>Returns an interface's index, or -1. In native code, <c>Array.IndexOf</c> looks up a comparer at each call.</summary>
    internal int FindInterface(string interfaceName)
    {
        for (int i = 0; i < Interfaces.Length; i++)
        {
            if (Interfaces[i] == interfaceName)
            {
                return i;
            }
        }

        return -1;
    }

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

    internal bool HasReadableProperties(string interfaceName)
    {
        foreach (PropertyDescriptor property in Properties)
        {
            if (property.CanRead && property.Interface == interfaceName)
            {
                return true;
            }
        }

        return false;
    }
}
