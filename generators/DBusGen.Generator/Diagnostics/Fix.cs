using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.Generator.Diagnostics;

/// <summary>A mechanical fix: one replacement of source text.</summary>
internal sealed record Fix(string Title, Location Location, string Text)
{
    public static Fix? Replace(string title, SyntaxNode? node, string text) =>
        node is null ? null : new Fix(title, node.GetLocation(), text);

    public static Fix? AddAttribute(SyntaxNode? declaration, string name)
    {
        if (declaration is not MemberDeclarationSyntax)
        {
            return null;
        }

        bool isImported = declaration
            .SyntaxTree.GetRoot()
            .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax)
            .Any(node => node is UsingDirectiveSyntax { Alias: null, Name: IdentifierNameSyntax { Identifier.Text: "DBusGen" } });
        SourceText text = declaration.SyntaxTree.GetText();
        TextLine line = text.Lines.GetLineFromPosition(declaration.SpanStart);
        string before = text.ToString(TextSpan.FromBounds(line.Start, declaration.SpanStart));
        string lineBreak = text.ToString(TextSpan.FromBounds(line.End, line.EndIncludingLineBreak));
        string separator = before.Trim().Length > 0 ? " " : (lineBreak.Length > 0 ? lineBreak : "\n") + before;
        return Insert($"Add [{name}]", declaration, declaration.SpanStart, $"[{(isImported ? "" : "DBusGen.")}{name}]{separator}");
    }

    public static Fix? RemoveAttribute(SyntaxNode? node)
    {
        if (node is not AttributeSyntax { Parent: AttributeListSyntax list } attribute)
        {
            return null;
        }

        string title = $"Remove [{attribute.Name}]";
        return list.Attributes.Count == 1
            ? new Fix(
                title,
                Location.Create(list.SyntaxTree, TextSpan.FromBounds(list.SpanStart, list.GetLastToken().GetNextToken().SpanStart)),
                ""
            )
            : Replace(title, list, list.WithAttributes(list.Attributes.Remove(attribute)).ToString().Replace("[ ", "["));
    }

    public static Fix? MoveLast(SyntaxNode? node) =>
        node is ParameterSyntax { Parent: ParameterListSyntax list } parameter
            ? Replace(
                $"Move '{parameter.Identifier.Text}' to the end",
                list,
                $"({string.Join(", ", list.Parameters.Where(other => other != parameter).Append(parameter))})"
            )
            : null;

    public static Fix? RemoveModifiers(SyntaxNode? node) =>
        node is ParameterSyntax { Type: { } type, Modifiers: { Count: > 0 } modifiers }
            ? new Fix(
                $"Remove '{modifiers}'",
                Location.Create(node.SyntaxTree, TextSpan.FromBounds(modifiers.Span.Start, type.SpanStart)),
                ""
            )
            : null;

    public static Fix? MakePartial(SyntaxNode? node) =>
        node is ClassDeclarationSyntax declaration && !declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
            ? Insert($"Make '{declaration.Identifier.Text}' partial", declaration, declaration.Keyword.SpanStart, "partial ")
            : null;

    private static Fix Insert(string title, SyntaxNode node, int position, string text) =>
        new(title, Location.Create(node.SyntaxTree, new TextSpan(position, 0)), text);
}
