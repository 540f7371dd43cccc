using InProcess;

await BusStart.RunAsync();
