using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Diffing;

/// <summary>One side of a comparison.</summary>
internal static class InterfaceSet
{
    /// <summary>Merges the documents' interfaces as a build would, without the standard ones.</summary>
    public static Dictionary<string, SourceInterface> From(string source, List<SourceDocument> documents, Terminal terminal)
    {
        List<XmlProblem> problems = [];
        var includes = new IncludeResolver(documents, problems);
        documents.ForEach(includes.Check);
        List<SourceInterface> described =
        [
            .. documents.SelectMany(document => document.Interfaces).Where(item => !XmlBinder.StandardInterfaces.Contains(item.Name)),
        ];
        var merged = described
            .Where(item => item.HasValidName)
            .GroupBy(item => item.Name)
            .ToDictionary(group => group.Key, group => InterfaceMerger.Merge([.. group.Select(includes.Expand)], problems));

        var ofFiles = documents
            .Where(document => document.Fragment is null || !includes.IsIncluded(document))
            .SelectMany(document => document.Problems);
        XmlFiles.Report([.. ofFiles, .. described.SelectMany(item => item.Problems), .. problems], terminal);

        // Comparing with the wrong file must not pass for "nothing broke".
        return merged.Count > 0 ? merged : throw new ToolException($"'{source}' has no interface to compare.");
    }
}
