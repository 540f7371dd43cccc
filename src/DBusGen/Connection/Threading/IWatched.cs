namespace DBusGen;

/// <summary>Something that user code can hold up, and that the <see cref="Watchdog"/> looks at while it is busy.</summary>
internal interface IWatched
{
    /// <summary>Returns false once no more ticks are needed.</summary>
    bool Tick();
}
