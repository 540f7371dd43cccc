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
        using HeadlessUnitTestSession session = HeadlessUnitTestSession.StartNew(typeof(Application));

        await session.Dispatch(ExportAndChangeAsync, CancellationToken.None).Guarded();

        // Leaves the session's thread, for which its disposal waits.
        await Task.Yield();
        Assert.Equal(
            ["""{"Value": <1>}""", "1", """{"Value": <2>}""", "2", """{"Value": <3>}""", "3"],
            sent.Messages.Select(message => $"{message.ReadBody()[message.Member == "Ticked" ? 0 : 1]}")
        );

        async Task<bool> ExportAndChangeAsync()
        {
            SynchronizationContext? own = SynchronizationContext.Current;
            service.Export("/", new CounterStub(counter), new() { SynchronizationContext = own });
            var ticked = new TaskCompletionSource<bool>();
            DispatcherTimer.RunOnce(Tick, TimeSpan.FromMilliseconds(1), DispatcherPriority.Background);
            Assert.True(await ticked.Task, "The timer should have had another context.");
            await Dispatcher.UIThread.InvokeAsync(() => counter.Tick(3), DispatcherPriority.ApplicationIdle);
            return true;

            void Tick()
            {
                counter.Tick(1);
                counter.Tick(2);
                ticked.SetResult(SynchronizationContext.Current != own);
            }
        }
    }
}
