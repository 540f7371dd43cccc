using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <param name="Member">The C# member at fault, or null if one is missing.</param>
/// <param name="Message">The difference.</param>
/// <param name="Place">The other side of it, in the XML.</param>
internal sealed record Disagreement(MemberModel? Member, string Message, Place Place);

/// <summary>Compares an interface written in C# with its description in XML.</summary>
internal static class Agreement
{
    /// <param name="model">The C# side.</param>
    /// <param name="source">The XML side.</param>
    /// <param name="mayOmit">Whether the C# side is only a client, which need not use all that a service offers.</param>
    public static IEnumerable<Disagreement> Compare(InterfaceModel model, SourceInterface source, bool mayOmit)
    {
        Declared[] declared =
        [
            .. model.Methods.Select(method => new Declared(method, MemberKind.Method, method.InSignature, method.OutSignature)),
            .. model.Properties.Select(property => new Declared(property, MemberKind.Property, property.Type.Signature)),
            .. model.Signals.Select(signal => new Declared(signal, MemberKind.Signal, signal.Signature)),
        ];
        var described = source.Members.ToLookup(member => (member.Kind, member.Name));
        HashSet<SourceMember> accountedFor = [];
        foreach (var member in declared)
        {
            var namesakes = described[(member.Kind, member.Model.WireName)];
            string subject = SourceMember.Describe(member.Kind, member.Model.WireName);
            if ((namesakes.FirstOrDefault(other => other.Signature == member.Signature) ?? namesakes.FirstOrDefault()) is not { } nearest)
            {
                yield return new(
                    member.Model,
                    $"The {subject} is not in the interface at {source.Place}. Remove it, or give its name there with [DBusMember].",
                    source.Place
                );
                continue;
            }

            accountedFor.Add(nearest);
            if (nearest.Shape != member.Shape)
            {
                yield return new(
                    member.Model,
                    $"The {subject} {member.Shape} here, but {nearest.Shape} at {nearest.Place}.",
                    nearest.Place
                );
            }
            else if (
                member.Model is PropertyModel property
                && !(Agrees(property.CanRead, nearest.CanRead) && Agrees(property.CanWrite, nearest.CanWrite))
            )
            {
                string message =
                    $"The {subject} is {Access(property.CanRead, property.CanWrite)} here, but {Access(nearest.CanRead, nearest.CanWrite)} at {nearest.Place}.";
                yield return new(member.Model, message, nearest.Place);
            }
        }

        foreach (var missing in source.Members.Where(member => !mayOmit && !accountedFor.Contains(member)))
        {
            yield return new(
                null,
                $"The {missing.Description}, which {missing.Shape} at {missing.Place}, is missing here. Add it or, for a client, set Generate = DBusGenerate.Proxy.",
                missing.Place
            );
        }

        bool Agrees(bool inCSharp, bool inXml) => inCSharp == inXml || (inXml && mayOmit);
    }

    private static string Access(bool canRead, bool canWrite) =>
        !canWrite ? "read-only"
        : canRead ? "read-write"
        : "write-only";

    private sealed record Declared(MemberModel Model, MemberKind Kind, string Signature, string OutSignature = "")
    {
        public string Shape => SourceMember.DescribeShape(Kind, Signature, OutSignature);
    }
}
