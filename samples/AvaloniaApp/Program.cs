using Avalonia;
using Avalonia.Controls;
using Avalonia.Themes.Simple;
using Avalonia.Threading;
using AvaloniaApp;
using DBusGen;
using DBusGen.Desktop;

// This comes before the toolkit starts, so that a second launch is over at once.
await using DBusConnection bus = await DBusConnection.ConnectSessionAsync();
AppLaunch launch = AppLaunch.FromArguments(args);
await using SingleInstance? instance = await SingleInstance.ClaimAsync(bus, ReadingList.AppId, launch);
if (instance is null)
{
    return;
}

await Portal.RegisterAppAsync(bus, ReadingList.AppId);

// The toolkit keeps the thread that it starts on, and this method's later awaits must not need that one.
await Task.Factory.StartNew(RunUserInterface, TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously);

void RunUserInterface() =>
    AppBuilder
        .Configure<Application>()
        .UsePlatformDetect()
        .Start(
            (app, _) =>
            {
                app.Styles.Add(new SimpleTheme());
                using var stop = new CancellationTokenSource();
                Task running = Dispatcher.UIThread.InvokeAsync(() => new ReadingList(bus).RunAsync(launch, instance));
                running.ContinueWith(_ => stop.Cancel(), TaskScheduler.Default);
                app.Run(stop.Token);
                running.GetAwaiter().GetResult();
            },
            args
        );
