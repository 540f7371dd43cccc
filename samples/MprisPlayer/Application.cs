using DBusGen;

namespace MprisPlayer;

internal sealed class Application : IMediaPlayer2
{
    private readonly TaskCompletionSource _quit = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task QuitRequested => _quit.Task;

    public string Identity => "DBusGen sample";

    public bool CanQuit => true;

    public bool CanRaise => false;

    public bool HasTrackList => false;

    public string[] SupportedUriSchemes => [];

    public string[] SupportedMimeTypes => [];

    public Task RaiseAsync(DBusCallContext call = default) => Task.CompletedTask;

    public Task QuitAsync(DBusCallContext call = default)
    {
        _quit.TrySetResult();
        return Task.CompletedTask;
    }
}
