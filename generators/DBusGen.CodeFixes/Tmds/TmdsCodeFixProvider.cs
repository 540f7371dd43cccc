using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>Rewrites whole Tmds.DBus interfaces, and the types that they use, so that the same messages go over the bus.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(TmdsCodeFixProvider))]
[Shared]
public sealed class TmdsCodeFixProvider : CodeFixProvider
{
    private const string Title = "Port from Tmds.DBus to DBusGen";

    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("DBUS033", "DBUS034");

    public override FixAllProvider GetFixAllProvider() => new PortAll();

    public override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        context.RegisterCodeFix(
            CodeAction.Create(Title, token => Port.ApplyAsync(context.Document.Project, context.Diagnostics, token), Title),
            context.Diagnostics
        );
        return Task.CompletedTask;
    }

    /// <summary>Interfaces share types and using directives, so separate fixes could not be merged.</summary>
    private sealed class PortAll : FixAllProvider
    {
        public override Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext) =>
            Task.FromResult<CodeAction?>(CodeAction.Create(Title, token => ApplyAsync(fixAllContext, token), Title));

        private static async Task<Solution> ApplyAsync(FixAllContext context, CancellationToken cancellationToken)
        {
            Solution solution = context.Solution;
            foreach (Project project in context.Scope == FixAllScope.Solution ? context.Solution.Projects : [context.Project])
            {
                ImmutableArray<Diagnostic> diagnostics = await (
                    context is { Scope: FixAllScope.Document, Document: { } only }
                        ? context.GetDocumentDiagnosticsAsync(only)
                        : context.GetAllDiagnosticsAsync(project)
                ).ConfigureAwait(false);

                // Each project is read as it was, and only its own documents change.
                Solution ported = await Port.ApplyAsync(project, diagnostics, cancellationToken).ConfigureAwait(false);
                foreach (DocumentId changed in ported.GetProject(project.Id)!.GetChanges(project).GetChangedDocuments())
                {
                    solution = solution.WithDocumentText(
                        changed,
                        await ported.GetDocument(changed)!.GetTextAsync(cancellationToken).ConfigureAwait(false)
                    );
                }
            }

            return solution;
        }
    }
}
