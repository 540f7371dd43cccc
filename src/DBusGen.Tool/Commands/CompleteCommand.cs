using System.CommandLine;
using DBusGen.Tool.Completion;

namespace DBusGen.Tool.Commands;

/// <summary>What the shells' scripts call. It prints one candidate a line.</summary>
internal sealed class CompleteCommand : Command
{
    public CompleteCommand(Terminal terminal)
        : base("complete")
    {
        Hidden = true;
        var line = new Argument<string>("line");
        Add(line);
        SetAction(
            async (parsed, cancellationToken) =>
            {
                List<string> words = ShellWords.Split(parsed.GetRequiredValue(line));
                ParseResult before = Cli.Parse([.. words.Skip(1).SkipLast(1)], terminal);
                foreach (string candidate in await new Completer(before, words[^1]).FindAsync(cancellationToken))
                {
                    terminal.Print(candidate);
                }
            }
        );
    }
}
