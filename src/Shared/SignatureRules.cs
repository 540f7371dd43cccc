namespace DBusGen.Validation;

/// <summary>The specification's rules for signatures. Each check returns the broken rule, or null.</summary>
internal static class SignatureRules
{
    public const int MaxLength = 255;

    /// <summary>Applies to arrays and to structs separately. Dict entries count as structs, the strictest reading.</summary>
    public const int MaxNesting = 32;

    /// <summary>Checks a sequence of zero or more complete types.</summary>
    public static string? Check(ReadOnlySpan<char> signature) => Check(signature, 0);

    /// <summary>Checks everything but the depth of nesting.</summary>
    public static string? CheckSyntax(ReadOnlySpan<char> signature) => Check(signature, -MaxLength);

    /// <summary>Checks for exactly one complete type.</summary>
    public static string? CheckSingle(ReadOnlySpan<char> signature) =>
        Check(signature)
        ?? (signature.IsEmpty || FirstTypeLength(signature) != signature.Length ? "it must be exactly one complete type" : null);

    public static bool IsBasic(char code) =>
        code is 'y' or 'b' or 'n' or 'q' or 'i' or 'u' or 'x' or 't' or 'd' or 's' or 'o' or 'g' or 'h';

    /// <summary>Measures the first complete type or dict entry of a valid, non-empty signature.</summary>
    public static int FirstTypeLength(ReadOnlySpan<char> signature)
    {
        int length = 0;
        int open = 0;
        char code;
        do
        {
            code = signature[length++];
            open +=
                code is '(' or '{' ? 1
                : code is ')' or '}' ? -1
                : 0;
        } while (open > 0 || code == 'a');
        return length;
    }

    private static string? Check(ReadOnlySpan<char> signature, int startDepth)
    {
        if (signature.Length > MaxLength)
        {
            return "it must not be longer than 255 bytes";
        }

        for (int position = 0; position < signature.Length; )
        {
            if (CheckType(signature, ref position, startDepth, startDepth) is { } problem)
            {
                return problem;
            }
        }

        return null;
    }

    private static string? CheckType(ReadOnlySpan<char> signature, ref int position, int arrays, int structs)
    {
        char code = signature[position++];
        return code switch
        {
            'a' => CheckArray(signature, ref position, arrays + 1, structs),
            '(' => CheckFields(signature, ref position, arrays, structs + 1, ')'),
            '{' => "a dict entry may only be the element of an array",
            ')' or '}' => $"'{code}' closes nothing",
            _ when code == 'v' || IsBasic(code) => null,
            > ' ' and <= '~' => $"'{code}' is not a type code",
            _ => $"U+{(int)code:X4} is not a type code",
        };
    }

    private static string? CheckArray(ReadOnlySpan<char> signature, ref int position, int arrays, int structs)
    {
        if (arrays > MaxNesting)
        {
            return "arrays must not nest more than 32 deep";
        }

        if (position == signature.Length || signature[position] is ')' or '}')
        {
            return "an array needs an element type";
        }

        if (signature[position] != '{')
        {
            return CheckType(signature, ref position, arrays, structs);
        }

        int key = ++position;
        return CheckFields(signature, ref position, arrays, structs + 1, '}')
            ?? (IsBasic(signature[key]) ? null : "a dictionary key must be a basic type");
    }

    private static string? CheckFields(ReadOnlySpan<char> signature, ref int position, int arrays, int structs, char close)
    {
        if (structs > MaxNesting)
        {
            return "structs and dict entries must not nest more than 32 deep";
        }

        int fields = 0;
        for (; position < signature.Length && signature[position] != close; fields++)
        {
            if (CheckType(signature, ref position, arrays, structs) is { } problem)
            {
                return problem;
            }
        }

        if (position++ == signature.Length)
        {
            return $"'{close}' is missing";
        }

        return close == '}' && fields != 2 ? "a dict entry must have exactly two fields"
            : fields == 0 ? "a struct must have at least one field"
            : null;
    }
}
