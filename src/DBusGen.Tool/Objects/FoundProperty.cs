using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Objects;

/// <summary>A property that the user wants to read. Some objects have ones that they do not describe.</summary>
/// <param name="Interface">The interface's full name.</param>
/// <param name="Name">The property.</param>
/// <param name="Declared">What the object says of it, if anything.</param>
/// <param name="Value">For one that is not described, the value that showed it to exist.</param>
internal sealed record FoundProperty(string Interface, string Name, SourceMember? Declared, Variant Value)
{
    public static async Task<FoundProperty> FindAsync(RemoteObject target, string text, CancellationToken cancellationToken)
    {
        ObjectDescription description = await target.DescribeAsync(cancellationToken);
        Member[] matches = description.FindMembers(text, MemberKind.Property);
        (string? interfaceName, string name) = Member.Split(text);
        if (matches is [] && DBusNames.IsInterfaceName(interfaceName))
        {
            try
            {
                return new(interfaceName!, name, null, await target.GetAsync(interfaceName!, name, cancellationToken));
            }
            catch (DBusException) when (description.OwnInterfaces.Any())
            {
                // The candidates say more than the service's error.
            }
        }

        Member property = description.Choose(text, MemberKind.Property, matches);
        return property.Source.CanRead
            ? new(property.Interface, property.Name, property.Source, default)
            : throw new ToolException($"{property.FullName} is write-only.");
    }
}
