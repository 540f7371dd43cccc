using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: the members of a C# interface, those of the D-Bus interfaces it inherits included.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Contract(string[] interfaces, MethodDescriptor[] methods, PropertyDescriptor[] properties, ErrorMap? errors)
{
    // Up to this many properties, going through them is quicker than a table.
    private const int MaxSearched = 16;

    internal string[] Interfaces { get; } = interfaces;

    internal MethodDescriptor[] Methods { get; } = methods;

    internal PropertyDescriptor[] Properties { get; } = properties;

    internal ErrorMap? Errors { get; } = errors;

    internal int[] AllIndexes => field ??= CountUp(Properties.Length);

    private Dictionary<string, int[]> ByName => field ??= IndexBy(static property => property.Name);

    private Dictionary<string, int[]> ByClrName => field ??= IndexBy(static property => property.ClrName);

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
        foreach (int i in Properties.Length <= MaxSearched ? AllIndexes : ByName.GetValueOrDefault(name, []))
        {
            if (Properties[i].Name == name && (interfaceName.Length == 0 || Properties[i].Interface == interfaceName))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The indexes of the properties that may have this C# name.</summary>
    internal int[] FindByClrName(string name) => Properties.Length <= MaxSearched ? AllIndexes : ByClrName.GetValueOrDefault(name, []);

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

    private static int[] CountUp(int count)
    {
        int[] numbers = new int[count];
        for (int i = 0; i < count; i++)
        {
            numbers[i] = i;
        }

        return numbers;
    }

    private Dictionary<string, int[]> IndexBy(Func<PropertyDescriptor, string> getName)
    {
        Dictionary<string, int[]> indexes = [];
        for (int i = 0; i < Properties.Length; i++)
        {
            string name = getName(Properties[i]);
            indexes[name] = [.. indexes.GetValueOrDefault(name, []), i];
        }

        return indexes;
    }
}
