using InProcess;

switch (args)
{
    case ["start"]:
        await BusStart.RunAsync();
        return 0;
    case ["memory"]:
        await Footprint.RunAsync();
        return 0;
    case ["growth", .. var names]:
        return await Growth.RunAsync(names) ? 0 : 1;
    default:
        await Console.Error.WriteLineAsync("Usage: InProcess start | memory | growth [WORKLOAD...]");
        return 2;
}
