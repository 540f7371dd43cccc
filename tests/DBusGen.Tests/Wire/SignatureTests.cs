using System.Text.RegularExpressions;

namespace DBusGen.Tests.Wire;

public sealed partial class SignatureTests
{
    [Fact]
    public void EverySignatureOfUpToSevenCodesAgreesWithTheGrammar()
    {
        int valid = 0;
        IEnumerable<string> signatures = [""];
        for (int length = 0; length <= 7; length++)
        {
            foreach (string text in signatures)
            {
                int? types = CountTypesByRewriting(text);
                if (
                    Signature.TryParse(text, out Signature signature) != types.HasValue
                    || (types is not null && !Splits(signature, types.Value))
                )
                {
                    Assert.Fail($"'{text}' has {types?.ToString(provider: null) ?? "no"} types.");
                }

                valid += types is null ? 0 : 1;
            }

            signatures = signatures.SelectMany(start => "sva(){}".Select(code => start + code));
        }

        Assert.InRange(valid, 1000, 100_000);

        static bool Splits(Signature signature, int count) =>
            signature.GetCompleteTypes() is var types
            && types.Count == count
            && string.Concat(types) == signature.Value
            && signature.IsSingleCompleteType == (count == 1);
    }

    [Fact]
    public void OnlyTheSpecifiedCodesAreTypes() =>
        Assert.Equal(
            "bdghinoqstuvxy",
            string.Concat(Enumerable.Range(0, 0x300).Select(code => $"{(char)code}").Where(text => Signature.TryParse(text, out _)))
        );

    [Theory]
    [InlineData("a", "", 32, "arrays must not nest more than 32 deep")]
    [InlineData("(", ")", 32, "structs and dict entries must not nest more than 32 deep")]
    [InlineData("a{s", "}", 32, "must not nest more than 32 deep")]
    [InlineData("a(", ")", 32, "must not nest more than 32 deep")]
    [InlineData("y", "", 254, "longer than 255 bytes")]
    public void LimitsAreExact(string open, string close, int limit, string rule)
    {
        string Nest(int count) => string.Concat(Enumerable.Repeat(open, count)) + "i" + string.Concat(Enumerable.Repeat(close, count));

        Assert.True(Signature.TryParse(Nest(limit), out _));
        Assert.Contains(rule, Assert.Throws<ArgumentException>(() => new Signature(Nest(limit + 1))).Message);
    }

    /// <summary>An independent check: folds each innermost container into a variant until none is left.</summary>
    private static int? CountTypesByRewriting(string text)
    {
        for (string? before = null; before != text; )
        {
            before = text;
            text = Container().Replace(text, "v");
        }

        return text.All(code => code is 's' or 'v') ? text.Length : null;
    }

    [GeneratedRegex(@"a[sv]|\([sv]+\)|a\{s[sv]\}")]
    private static partial Regex Container();
}
