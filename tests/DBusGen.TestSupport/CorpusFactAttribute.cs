using Xunit;

namespace DBusGen.TestSupport;

/// <summary>A test that reads the corpus, and is reported as skipped without it.</summary>
public sealed class CorpusFactAttribute : FactAttribute
{
    public CorpusFactAttribute() => Skip = Repository.Corpus is null ? "DBUSGEN_CORPUS is not set." : null;
}
