using System.CommandLine;
using DBusGen.Tool.Completion;

namespace DBusGen.Tool.Commands;

internal sealed class CompletionCommand : Command
{
    public const string Shell = "shell";

    public CompletionCommand(Terminal terminal)
        : base(
            "completion",
            "Prints the script that makes a shell complete names, paths and members.\nExample: eval \"$(dbusgen completion bash)\""
        )
    {
        var shell = new Argument<string>(Shell);
        shell.AcceptOnlyFromAmong(Shells);
        Add(shell);
        SetAction(parsed => terminal.Output.Write($"{(parsed.GetValue(shell) == "bash" ? ShellScripts.Bash : ShellScripts.Zsh)}\n"));
    }

    public static string[] Shells { get; } = ["bash", "zsh"];
}
