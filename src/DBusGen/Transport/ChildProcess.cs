using System.Collections;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>The program of a <c>unixexec</c> address. <c>Process</c> can neither set its argv[0] nor give it a socket.</summary>
internal sealed unsafe class ChildProcess(int id, SafeHandle socket) : IDisposable
{
    // Larger than posix_spawn_file_actions_t in glibc and musl.
    private const int SpawnActionsWords = 32;

    private const int NoHang = 1;

    // Time to pass on our last messages and leave by itself.
    private const int GraceMilliseconds = 2000;
    private const int GraceSteps = 100;

    public static Transport Start(DBusAddress address)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new DBusException(DBusErrors.NotSupported, "The unixexec transport is only supported on Linux.");
        }

        string path = address["path"] ?? throw address.Unusable("needs a path");
        List<string?> arguments = [address["argv0"] ?? path];
        while (address[$"argv{arguments.Count}"] is { } argument)
        {
            arguments.Add(argument);
        }

        (SafeHandle ours, SafeHandle theirs) = SocketTransport.CreateSocketPair();
        using (theirs)
        {
            int error = Spawn(path, [.. arguments, null], theirs, out int id);
            if (error != 0)
            {
                ours.Dispose();
                throw Libc.Failure($"Starting {path}", error);
            }

            return new SocketTransport(ours, isUnix: true, new ChildProcess(id, ours));
        }
    }

    public void Dispose()
    {
        socket.Dispose();
        new Thread(Reap) { IsBackground = true, Name = "DBusGen reaper" }.UnsafeStart();
    }

    private static int Spawn(string path, string?[] arguments, SafeHandle standardIO, out int id)
    {
        List<string?> environment = [];
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
        {
            environment.Add($"{variable.Key}={variable.Value}");
        }

        id = 0;
        ulong* actions = stackalloc ulong[SpawnActionsWords];
        int error = Libc.InitSpawnActions(actions);
        if (error == 0)
        {
            error = Libc.AddSpawnDuplicate(actions, standardIO, 0);
            error = error != 0 ? error : Libc.AddSpawnDuplicate(actions, standardIO, 1);
            error = error != 0 ? error : Libc.Spawn(out id, path, actions, null, arguments, [.. environment, null]);
            _ = Libc.DestroySpawnActions(actions);
        }

        return error;
    }

    private void Reap()
    {
        for (int step = 0; step < GraceSteps; step++)
        {
            if (Libc.WaitForProcess(id, null, NoHang) != 0)
            {
                return;
            }

            Thread.Sleep(GraceMilliseconds / GraceSteps);
        }

        // Not yet reaped, so the id is still our child's.
        _ = Libc.Kill(id, Libc.Terminate);
        while (Libc.WaitForProcess(id, null, 0) < 0 && Marshal.GetLastPInvokeError() == Libc.Interrupted) { }
    }
}
