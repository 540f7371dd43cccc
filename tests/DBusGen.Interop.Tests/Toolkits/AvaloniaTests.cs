using Avalonia;
using Avalonia.Headless;
using Avalonia.Threading;
using DBusGen.Interop.Tests.Limits;

namespace DBusGen.Interop.Tests.Toolkits;

/// <summary>Avalonia has a synchronization context for each priority, all on one thread.</summary>
public sealed class AvaloniaTests
{
    [Fact]
    public async Task WhatATimerOrALowPriorityJobChangesGoesOutInOrder()
    {
        await using var bus = new InMemoryBus();
        DBusConnection service = await bus.ConnectAsync();
        using MessageTap sent = bus.Record(message => message.Sender == service.UniqueName && message.Type == DBusMessageType.Signal);
        var counter = new Counter();

        await RunOnHeadlessAppAsync(ExportAndChangeAsync).Guarded();
        await TestBus.SyncAsync(service);

        Assert.Equal(
            ["""{"Value": <1>}""", "1", """{"Value": <2>}""", "2", """{"Value": <3>}""", "3"],
            sent.Messages.Select(message => $"{message.ReadBody()[message.Member == "Ticked" ? 0 : 1]}")
        );

        async Task ExportAndChangeAsync()
        {
            SynchronizationContext? own = SynchronizationContext.Current;
            service.Export("/", new CounterStub(counter), new() { SynchronizationContext = own });
            var ticked = new TaskCompletionSource<bool>();
            DispatcherTimer.RunOnce(Tick, TimeSpan.FromMilliseconds(1), DispatcherPriority.Background);
            Assert.True(await ticked.Task, "The timer should have had another context.");
            await Dispatcher.UIThread.InvokeAsync(() => counter.Tick(3), DispatcherPriority.ApplicationIdle);

            void Tick()
            {
                counter.Tick(1);
                counter.Tick(2);
                ticked.SetResult(SynchronizationContext.Current != own);
            }
        }
    }

    /// <summary>Runs the main loop until the work ends. Avalonia can be set up only once in a process.</summary>
    /// <remarks>
    /// Not HeadlessUnitTestSession: in Avalonia 11.3 its worker can read its own task before that is assigned, and disposal then throws.
    /// </remarks>
    private static Task RunOnHeadlessAppAsync(Func<Task> work)
    {
        return Task.Factory.StartNew(RunLoop, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();

        Task RunLoop()
        {
            AppBuilder.Configure<Application>().UseHeadless(new AvaloniaHeadlessPlatformOptions()).SetupWithoutStarting();
            var loop = new DispatcherFrame();
            Task running = Dispatcher.UIThread.InvokeAsync(async () =>
            {
                try
                {
                    await work();
                }
                finally
                {
                    loop.Continue = false;
                }
            });
            Dispatcher.UIThread.PushFrame(loop);
            return running;
        }
    }
}
