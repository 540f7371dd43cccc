using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>Changes to the text of several files, which leave the rest of each as the user wrote it.</summary>
internal sealed class Edits(Compilation compilation)
{
    /// <summary>Stands before each of DBusGen's names. It becomes "DBusGen." in a file that still uses Tmds's, many of which are the same.</summary>
    public const string Ours = "\u0001";

    private readonly List<(SyntaxTree Tree, TextChange Change)> _changes = [];

    public static T? SyntaxOf<T>(ISymbol symbol)
        where T : SyntaxNode => symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax().FirstAncestorOrSelf<T>();

    public static string Quote(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Escape(string name) => SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : $"@{name}";

    /// <summary>What goes between two lines that both start where the node does.</summary>
    public static string LineBreakAt(SyntaxNode node)
    {
        SourceText text = node.SyntaxTree.GetText();
        TextLine line = text.Lines.GetLineFromPosition(node.SpanStart);
        string before = text.ToString(TextSpan.FromBounds(line.Start, node.SpanStart));
        return before.Trim().Length > 0 ? " " : (line.EndIncludingLineBreak - line.End == 2 ? "\r\n" : "\n") + before;
    }

    public void Replace(SyntaxNode node, string text) => Replace(node.SyntaxTree, node.Span, text);

    public void Replace(SyntaxTree tree, TextSpan span, string text) => _changes.Add((tree, new TextChange(span, text)));

    /// <summary>It goes before anything else that is inserted at the declaration's start.</summary>
    public void AddAttribute(SyntaxNode declaration, string attribute) =>
        _changes.Insert(
            0,
            (declaration.SyntaxTree, new TextChange(new TextSpan(declaration.SpanStart, 0), $"[{attribute}]{LineBreakAt(declaration)}"))
        );

    /// <summary>Removes a declaration with its comments and its lines.</summary>
    public void Remove(SyntaxNode node) => Replace(node.SyntaxTree, node.FullSpan, "");

    public void Remove(AttributeData? attribute)
    {
        if (attribute?.ApplicationSyntaxReference?.GetSyntax() is not AttributeSyntax { Parent: AttributeListSyntax list } syntax)
        {
            return;
        }

        TextSpan withSpaceAfter = TextSpan.FromBounds(list.SpanStart, list.GetLastToken().GetNextToken().SpanStart);
        Replace(list.SyntaxTree, list.Attributes.Count == 1 ? withSpaceAfter : SpanWithComma(list.Attributes, syntax), "");
    }

    public void Remove(BaseListSyntax list, BaseTypeSyntax type)
    {
        TextSpan withSpaceBefore = TextSpan.FromBounds(list.GetFirstToken().GetPreviousToken().Span.End, list.Span.End);
        Replace(list.SyntaxTree, list.Types.Count == 1 ? withSpaceBefore : SpanWithComma(list.Types, type), "");
    }

    public Solution ApplyTo(Project project)
    {
        Solution solution = project.Solution;
        foreach (IGrouping<SyntaxTree, TextChange> ofFile in _changes.GroupBy(item => item.Tree, item => item.Change))
        {
            if (project.GetDocument(ofFile.Key) is { } document and not SourceGeneratedDocument)
            {
                solution = solution.WithDocumentText(
                    document.Id,
                    ofFile.Key.GetText().WithChanges(Finish(ofFile.Key, [.. ofFile.Distinct()]))
                );
            }
        }

        return solution;
    }

    private static TextSpan SpanWithComma<T>(SeparatedSyntaxList<T> list, T item)
        where T : SyntaxNode
    {
        int index = list.IndexOf(item);
        return index == 0
            ? TextSpan.FromBounds(item.SpanStart, list[1].SpanStart)
            : TextSpan.FromBounds(list[index - 1].Span.End, item.Span.End);
    }

    /// <summary>Exchanges the using directive where nothing else needs it, and spells DBusGen's names to suit.</summary>
    private IEnumerable<TextChange> Finish(SyntaxTree tree, List<TextChange> changes)
    {
        UsingDirectiveSyntax[] usings =
        [
            .. tree.GetRoot()
                .DescendantNodes()
                .OfType<UsingDirectiveSyntax>()
                .Where(directive => directive.Alias is null && directive.GlobalKeyword == default),
        ];
        UsingDirectiveSyntax? theirs = Array.Find(usings, directive => directive.Name?.ToString() == TmdsShapes.Namespace);
        bool hasOurs = usings.Any(directive => directive.Name?.ToString() == "DBusGen");
        bool isImported = hasOurs && theirs is null;
        if (theirs is not null && !StillUsesTmds(tree, changes))
        {
            changes.Add(hasOurs ? new TextChange(theirs.FullSpan, "") : new TextChange(theirs.Name!.Span, "DBusGen"));
            isImported = true;
        }

        return changes
            .Select(change => new TextChange(change.Span, change.NewText!.Replace(Ours, isImported ? "" : "DBusGen.")))
            .OrderBy(change => change.Span.Start)
            .ThenBy(change => change.Span.Length);
    }

    private bool StillUsesTmds(SyntaxTree tree, List<TextChange> changes)
    {
        SemanticModel model = compilation.GetSemanticModel(tree);
        return tree.GetRoot()
            .DescendantNodes()
            .OfType<SimpleNameSyntax>()
            .Where(name =>
                !name.GetFirstToken().GetPreviousToken().IsKind(SyntaxKind.DotToken)
                && !changes.Exists(change => change.Span.Contains(name.Span))
            )
            .Select(name => model.GetSymbolInfo(name).Symbol)
            .Any(symbol =>
                symbol is not null and not INamespaceSymbol && symbol.ContainingNamespace?.ToDisplayString() == TmdsShapes.Namespace
            );
    }
}
