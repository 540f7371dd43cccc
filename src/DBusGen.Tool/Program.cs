using DBusGen.Tool;

return await Cli.RunAsync(args, Terminal.OfProcess());
