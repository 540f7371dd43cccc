using System.Globalization;

namespace DBusGen.Generator.Emit;

/// <summary>A generated file.</summary>
internal sealed record SourceFile(string HintName, string Text)
{
    // Leaves room for the rest within the 255 bytes of a file name.
    private const int MaxStemLength = 150;

    /// <summary>
    /// Names a file after its subject. The hash tells apart subjects that differ only in case, which the compiler would refuse.
    /// </summary>
    public static SourceFile Create(string subject, string role, string text)
    {
        uint hash = subject.Aggregate(2166136261, static (fnv, c) => unchecked((fnv ^ c) * 16777619));
        string stem = string.Concat(subject.Where(c => c < 128 && (char.IsLetterOrDigit(c) || c is '.' or '_')).Take(MaxStemLength));
        return new SourceFile($"{stem}.{role}.{hash.ToString("x8", CultureInfo.InvariantCulture)}.g.cs", text);
    }
}
