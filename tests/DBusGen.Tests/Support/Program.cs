using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace DBusGen.Tests.Support;

/// <summary>Runs the tests without "dotnet test", which cannot start its host under an emulator.</summary>
internal static class Program
{
    /// <param name="leftOut">Tests whose names contain one of these are not run.</param>
    private static async Task<int> Main(string[] leftOut)
    {
        var sink = new Sink();
        var options = new DefaultOptions();
        using var framework = new XunitTestFramework(sink);
        framework.GetDiscoverer(Reflector.Wrap(typeof(Program).Assembly)).Find(includeSourceInformation: false, sink, options);
        await sink.Discovered.Task;

        IEnumerable<ITestCase> chosen = sink.Tests.Where(test => !leftOut.Any(test.DisplayName.Contains));
        framework.GetExecutor(typeof(Program).Assembly.GetName()).RunTests(chosen, sink, options);
        ITestAssemblyFinished result = await sink.Finished.Task;

        int passed = result.TestsRun - result.TestsFailed - result.TestsSkipped;
        Console.WriteLine(
            $"{RuntimeInformation.ProcessArchitecture}: {passed} passed, {sink.Failures} failed, {result.TestsSkipped} skipped"
        );
        return passed > 0 && sink.Failures == 0 ? 0 : 1;
    }

    private sealed class Sink : LongLivedMarshalByRefObject, IMessageSink
    {
        private int _failures;

        public ConcurrentQueue<ITestCase> Tests { get; } = new();

        public TaskCompletionSource Discovered { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource<ITestAssemblyFinished> Finished { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Failures => Volatile.Read(ref _failures);

        public bool OnMessage(IMessageSinkMessage message)
        {
            switch (message)
            {
                case ITestCaseDiscoveryMessage found:
                    Tests.Enqueue(found.TestCase);
                    break;
                case IDiscoveryCompleteMessage:
                    Discovered.SetResult();
                    break;
                case IFailureInformation failure:
                    Interlocked.Increment(ref _failures);
                    string name = (message as ITestMessage)?.Test.DisplayName ?? "outside a test";
                    Console.WriteLine(
                        $"Failed {name}\n{ExceptionUtility.CombineMessages(failure)}\n{ExceptionUtility.CombineStackTraces(failure)}"
                    );
                    break;
                case ITestAssemblyFinished totals:
                    Finished.SetResult(totals);
                    break;
            }

            return true;
        }
    }

    private sealed class DefaultOptions : ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions
    {
        public TValue GetValue<TValue>(string name) => default!;

        public void SetValue<TValue>(string name, TValue value) => throw new NotSupportedException();
    }
}
