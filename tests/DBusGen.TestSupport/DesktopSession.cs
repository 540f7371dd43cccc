using DBusGen.Testing;
using Xunit;

namespace DBusGen.TestSupport;

/// <summary>A private bus, a scratch home and, on request, an X server, for the real programs of a desktop.</summary>
public sealed class DesktopSession : IDisposable
{
    private readonly TempFolder _home = new();
    private readonly Stack<ChildProgram> _programs = new();

    public DesktopSession()
    {
        Environment = new()
        {
            ["HOME"] = _home.Path,
            ["XDG_RUNTIME_DIR"] = _home.Path,
            ["XDG_CONFIG_HOME"] = Directory.CreateDirectory(_home["config"]).FullName,
            ["XDG_DATA_HOME"] = Directory.CreateDirectory(_home["data"]).FullName,
            ["XDG_CACHE_HOME"] = _home["cache"],
            ["XDG_CURRENT_DESKTOP"] = "GNOME",
            ["DISPLAY"] = null,
            ["WAYLAND_DISPLAY"] = null,
            ["GNOME_KEYRING_CONTROL"] = null,
            ["NO_AT_BRIDGE"] = "1",
            ["GSETTINGS_BACKEND"] = "keyfile",
            ["GIO_USE_VFS"] = "local",
            ["LC_ALL"] = "C.UTF-8",
        };
    }

    public PrivateBus Bus { get; } = PrivateBus.Start();

    public Dictionary<string, string?> Environment { get; }

    public string this[string name] => _home[name];

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_home[name])!);
        File.WriteAllText(_home[name], text);
        return _home[name];
    }

    public ChildProgram Start(string file, params string[] arguments)
    {
        var program = ChildProgram.Start(Bus.Address, file, arguments, Environment);
        _programs.Push(program);
        return program;
    }

    /// <summary>Starts a service, and waits until it has its name.</summary>
    public async Task<ChildProgram> StartServiceAsync(string name, string file, params string[] arguments)
    {
        ChildProgram program = Start(file, arguments);
        await WaitForAsync(name, program);
        return program;
    }

    /// <summary>Starts status-notifier-watcher, and waits for its object, which it exports only after taking its name.</summary>
    public async Task<ChildProgram> StartTrayWatcherAsync()
    {
        const string Name = "org.kde.StatusNotifierWatcher";
        ChildProgram watcher = await StartServiceAsync(Name, "status-notifier-watcher");
        await using DBusConnection connection = await Bus.ConnectAsync();
        await Eventually.HoldsAsync(async () =>
        {
            try
            {
                return await Declarations.IntrospectAsync(connection, Name, "/StatusNotifierWatcher") is [] ? "It has no interface." : null;
            }
            catch (DBusException error) when (error.ErrorName == DBusErrors.UnknownObject)
            {
                return error.Message;
            }
        });
        return watcher;
    }

    public async Task WaitForAsync(string name, ChildProgram program)
    {
        await using DBusConnection connection = await Bus.ConnectAsync();
        try
        {
            await connection.WaitForNameAsync(name).Guarded();
        }
        catch (TimeoutException)
        {
            Assert.Fail($"{name} did not appear:\n{program.Errors}");
        }
    }

    /// <summary>Kills a service, and waits until the bus has noticed.</summary>
    public async Task KillAsync(ChildProgram program, string name)
    {
        await using DBusConnection connection = await Bus.ConnectAsync();
        var owners = new Inbox<string?>();
        using DBusSubscription watch = await connection.WatchNameAsync(name, owners.Add);
        program.Dispose();
        await owners.NextAsync(owner => owner is null);
    }

    public async Task<(int ExitCode, string Output)> TryRunAsync(string input, string file, params string[] arguments)
    {
        using var program = ChildProgram.Start(Bus.Address, file, arguments, Environment);
        await program.Input.WriteAsync(input);
        return await program.FinishAsync();
    }

    public async Task<string> RunAsync(string file, params string[] arguments)
    {
        using var program = ChildProgram.Start(Bus.Address, file, arguments, Environment);
        (int exitCode, string output) = await program.FinishAsync();
        Assert.True(exitCode == 0, $"{file} exited with {exitCode}: {output}{program.Errors}");
        return output.TrimEnd('\n');
    }

    public async Task StartDisplayAsync()
    {
        // Without -noreset, the server would drop a client that connects just as its only other client leaves.
        ChildProgram server = Start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x1024x24");
        Environment["DISPLAY"] = $":{await server.ReadLineAsync()}";
    }

    /// <summary>Starts the real portal with the GTK backend, which needs the display.</summary>
    public async Task StartGtkPortalsAsync()
    {
        // The backend notices new settings at once only if their folder is there when it starts.
        Directory.CreateDirectory(_home["config/glib-2.0/settings"]);
        await StartServiceAsync("org.freedesktop.impl.portal.PermissionStore", "/usr/libexec/xdg-permission-store");
        await StartServiceAsync("org.freedesktop.impl.portal.desktop.gtk", "/usr/libexec/xdg-desktop-portal-gtk");
        await StartServiceAsync("org.freedesktop.portal.Desktop", "/usr/libexec/xdg-desktop-portal");
    }

    public Task WaitForWindowAsync(string title, bool isShown = true) =>
        Eventually.HoldsAsync(async () =>
        {
            (int exitCode, _) = await TryRunAsync("", "xdotool", "search", "--onlyvisible", title);
            return (exitCode == 0) == isShown ? null : $"The window '{title}' should be shown: {isShown}.";
        });

    /// <summary>Waits for a window, gives it the focus, and runs xdotool commands.</summary>
    public async Task TypeIntoAsync(string title, params string[] commands)
    {
        await WaitForWindowAsync(title);
        await RunAsync("xdotool", "search", "--onlyvisible", title, "windowfocus", "--sync");
        await RunAsync("xdotool", commands);
    }

    /// <summary>Connects as a Flatpak application does, with these permissions besides those for the portals.</summary>
    public async Task<DBusConnection> ConnectSandboxedAsync(params string[] permissions)
    {
        string socket = _home[$"proxy{_programs.Count}"];
        Start(
            "xdg-dbus-proxy",
            [
                Bus.Address,
                socket,
                "--filter",
                "--call=org.freedesktop.portal.*=*",
                "--broadcast=org.freedesktop.portal.*=@/org/freedesktop/portal/*",
                .. permissions,
            ]
        );
        DBusConnection? connection = null;
        await Eventually.HoldsAsync(async () =>
        {
            try
            {
                connection = await DBusConnection.ConnectAsync($"unix:path={socket}");
                return null;
            }
            catch (DBusException error)
            {
                return error.Message;
            }
        });
        return connection!;
    }

    public void Dispose()
    {
        while (_programs.TryPop(out ChildProgram? program))
        {
            program.Dispose();
        }

        Bus.Dispose();
        _home.Dispose();
    }
}
