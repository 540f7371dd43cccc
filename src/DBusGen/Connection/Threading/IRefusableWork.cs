namespace DBusGen;

/// <summary>Work for a lane that runs on a synchronization context, which may stop taking work, as when its window has closed.</summary>
internal interface IRefusableWork : IThreadPoolWorkItem
{
    /// <summary>Runs in place of the work, on some other thread.</summary>
    void Refuse(Exception cause);
}
