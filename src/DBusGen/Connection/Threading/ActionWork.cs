namespace DBusGen;

/// <summary>A delegate as a work item.</summary>
internal sealed class ActionWork(Action action) : IThreadPoolWorkItem
{
    public void Execute() => action();
}
