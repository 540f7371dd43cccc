using System.Text;

namespace DBusGen;

/// <summary>The conditions of a match rule that look into the body.</summary>
internal sealed class ArgumentMatcher
{
    private readonly List<Condition> _conditions = [];

    private enum Comparison
    {
        Equal,
        Path,
        Namespace,
    }

    public static ArgumentMatcher? Create(DBusMatchRule rule)
    {
        if (rule.ArgumentCount == 0)
        {
            return null;
        }

        var matcher = new ArgumentMatcher();
        matcher.Add(0, Comparison.Namespace, rule.Arg0Namespace);
        for (int i = 0; i < rule.ArgumentCount; i++)
        {
            matcher.Add(i, Comparison.Equal, rule.ArgAt(i));
            matcher.Add(i, Comparison.Path, rule.ArgPathAt(i));
        }

        return matcher;
    }

    /// <exception cref="DBusProtocolException">The body is invalid.</exception>
    public bool Matches(DBusReader body, Signature signature)
    {
        ReadOnlySpan<char> rest = signature.Value;
        int index = 0;
        foreach (Condition condition in _conditions)
        {
            for (; index < condition.Index && !rest.IsEmpty; index++)
            {
                body.Skip(body.NextType(ref rest));
            }

            DBusReader argument = body;
            bool comparable = rest is ['s', ..] || (rest is ['o', ..] && condition.Comparison == Comparison.Path);
            if (!comparable || !condition.Holds(argument.ReadStringBytes()))
            {
                return false;
            }
        }

        return true;
    }

    private void Add(int index, Comparison comparison, string? value)
    {
        if (value is not null)
        {
            _conditions.Add(new Condition(index, comparison, Encoding.UTF8.GetBytes(value)));
        }
    }

    private sealed class Condition(int index, Comparison comparison, byte[] value)
    {
        public int Index { get; } = index;

        public Comparison Comparison { get; } = comparison;

        public bool Holds(ReadOnlySpan<byte> actual) =>
            actual.SequenceEqual(value)
            || Comparison switch
            {
                Comparison.Path => IsDirectoryOf(value, actual) || IsDirectoryOf(actual, value),
                Comparison.Namespace => actual.StartsWith(value) && actual[value.Length] == '.',
                _ => false,
            };

        private static bool IsDirectoryOf(ReadOnlySpan<byte> directory, ReadOnlySpan<byte> path) =>
            directory is [.., (byte)'/'] && path.StartsWith(directory);
    }
}
