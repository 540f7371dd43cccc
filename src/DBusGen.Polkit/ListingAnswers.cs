using System.Runtime.CompilerServices;

namespace DBusGen.Polkit;

/// <summary>
/// polkit's answers for one <c>GetAll</c> or <c>GetManagedObjects</c>, in which the same question comes up for property after property. A
/// failure is kept too, so a polkit that hangs costs one timeout.
/// </summary>
internal sealed class ListingAnswers
{
    private static readonly ConditionalWeakTable<object, ListingAnswers> ByListing = [];

    private readonly Lock _gate = new();
    private readonly Dictionary<string, Task<PolkitAnswer>> _byQuestion = [];

    public static Task<PolkitAnswer> AskOnceAsync(
        DBusCallContext call,
        string action,
        IReadOnlyDictionary<string, string> details,
        Func<Task<PolkitAnswer>> ask
    )
    {
        if (call.ListingKey is not { } listing)
        {
            return ask();
        }

        // No text that can be sent has a NUL in it.
        IEnumerable<string> pairs = details.Select(detail => $"{detail.Key}\0{detail.Value}").Order(StringComparer.Ordinal);
        string question = string.Join('\0', [$"{call.Sender}", $"{call.Flags}", action, .. pairs]);
        return ByListing.GetValue(listing, _ => new ListingAnswers()).FindOrAsk(question, ask);
    }

    private Task<PolkitAnswer> FindOrAsk(string question, Func<Task<PolkitAnswer>> ask)
    {
        lock (_gate)
        {
            if (!_byQuestion.TryGetValue(question, out Task<PolkitAnswer>? answer))
            {
                answer = ask();
                _byQuestion.Add(question, answer);
            }

            return answer;
        }
    }
}
