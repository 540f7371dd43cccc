using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using DBusGen.Tool.Commands;

namespace DBusGen.Tool;

/// <summary>Parses the command line, and turns every failure into a message and an exit code.</summary>
internal static class Cli
{
    public static ParseResult Parse(string[] arguments, Terminal terminal)
    {
        // It decides whether the first argument is a service, so it is needed before the parser has run.
        bool isPeer = arguments.TakeWhile(word => word != "--").Contains("--peer");

        // Not a RootCommand, which would call itself by the assembly's name.
        Command root = new("dbusgen", "Explores and calls D-Bus services, and turns their interfaces into C#. Start with 'dbusgen list'.")
        {
            new ListCommand(terminal),
            new TreeCommand(terminal, isPeer),
            new ShowCommand(terminal, isPeer),
            new CallCommand(terminal, isPeer),
            new GetCommand(terminal, isPeer),
            new SetCommand(terminal, isPeer),
            new WatchCommand(terminal, isPeer),
            new EmitCommand(terminal),
            new WaitCommand(terminal),
            new MonitorCommand(terminal),
            new IntrospectCommand(terminal),
            new GenerateCommand(terminal),
            new DiffCommand(terminal),
            new CompletionCommand(terminal),
            new CompleteCommand(terminal),
        };

        // Where words are values, "/h" is a path and "-high" a string, and neither asks for help.
        bool takesValues =
            root.Subcommands.FirstOrDefault(command => command.Name == arguments.FirstOrDefault()) is ObjectCommand or EmitCommand;
        root.Add(takesValues ? new HelpOption("--help", "-h") : new HelpOption());
        root.Add(new VersionOption());
        return root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = !takesValues });
    }

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal)
    {
        try
        {
            ParseResult parsed = Parse(arguments is [] ? ["--help"] : arguments, terminal);
            if (parsed.Action is ParseErrorAction)
            {
                Command command = parsed.CommandResult.Command;
                throw new ToolException([
                    .. parsed.Errors.Select(error => error.Message).Distinct(),
                    $"See 'dbusgen {(parsed.CommandResult == parsed.RootCommandResult ? "" : $"{command.Name} ")}--help'.",
                ]);
            }

            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = terminal.Output }
            );
        }
        catch (OperationCanceledException)
        {
            terminal.ClearProgress();
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (Terminal.IsBrokenPipe(error))
        {
            return ExitCode.Success;
        }
        catch (Exception error)
        {
            foreach (string line in error is ToolException known ? known.Lines : [ToolException.Describe(error)])
            {
                terminal.Complain(line);
            }

            return ExitCode.Error;
        }
    }
}
