using System.Collections.Immutable;
using System.Composition;
using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.CodeFixes;

/// <summary>Offers the replacements that the analyzer attached to its diagnostics.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(DeclarationCodeFixProvider))]
[Shared]
public sealed class DeclarationCodeFixProvider : CodeFixProvider
{
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        ImmutableArray.Create("DBUS001", "DBUS002", "DBUS003", "DBUS007", "DBUS010", "DBUS012", "DBUS013", "DBUS021", "DBUS022", "DBUS026");

    public override FixAllProvider GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            for (int i = 0; i < diagnostic.AdditionalLocations.Count; i++)
            {
                Location location = diagnostic.AdditionalLocations[i];
                if (
                    context.Document.Project.GetDocument(location.SourceTree) is { } document and not SourceGeneratedDocument
                    && diagnostic.Properties[FixProperties.Title(i)] is { } title
                    && diagnostic.Properties[FixProperties.Text(i)] is { } text
                )
                {
                    var change = new TextChange(location.SourceSpan, text);
                    context.RegisterCodeFix(
                        CodeAction.Create(title, token => ApplyAsync(document, change, token), $"{diagnostic.Id}.{i}"),
                        diagnostic
                    );
                }
            }
        }

        return Task.CompletedTask;
    }

    private static async Task<Solution> ApplyAsync(Document document, TextChange change, CancellationToken cancellationToken)
    {
        SourceText text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        return document.WithText(text.WithChanges(change)).Project.Solution;
    }
}
