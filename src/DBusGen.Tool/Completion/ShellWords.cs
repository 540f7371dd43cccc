using System.Text;

namespace DBusGen.Tool.Completion;

internal static class ShellWords
{
    /// <summary>Splits an unfinished command line, and removes its quotes. The last word is the one being typed, and may be empty.</summary>
    public static List<string> Split(string line)
    {
        List<string> words = [];
        var word = new StringBuilder();
        bool hasWord = false;
        char? quote = null;
        for (int i = 0; i < line.Length; i++)
        {
            char c = line[i];
            if (quote is null && char.IsWhiteSpace(c))
            {
                if (hasWord)
                {
                    words.Add(word.ToString());
                }

                word.Clear();
                hasWord = false;
                continue;
            }

            hasWord = true;
            if (c == quote || (quote is null && c is '\'' or '"'))
            {
                quote = quote is null ? c : null;
            }
            else
            {
                bool isEscape = c == '\\' && quote != '\'' && i + 1 < line.Length;
                word.Append(isEscape ? line[++i] : c);
            }
        }

        return [.. words, word.ToString()];
    }
}
