using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>A mistake in a C# declaration.</summary>
/// <param name="Descriptor">The rule.</param>
/// <param name="Location">Where to report it.</param>
/// <param name="Message">What is wrong and what to write instead.</param>
/// <param name="Owner">The declaration whose analysis reports it, however many others run into it.</param>
/// <param name="Fixes">The mechanical ways out.</param>
internal sealed record Problem(DiagnosticDescriptor Descriptor, Location Location, string Message, ISymbol Owner, ImmutableArray<Fix> Fixes)
{
    public Diagnostic ToDiagnostic()
    {
        ImmutableDictionary<string, string?> properties = ImmutableDictionary<string, string?>.Empty;
        for (int i = 0; i < Fixes.Length; i++)
        {
            properties = properties.Add(FixProperties.Title(i), Fixes[i].Title).Add(FixProperties.Text(i), Fixes[i].Text);
        }

        return Diagnostic.Create(Descriptor, Location, Fixes.Select(fix => fix.Location), properties, Message);
    }
}
