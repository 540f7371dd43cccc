namespace DBusGen;

/// <summary>What feeds a <see cref="DBusStateWatch{T}"/>. Except for the first load, hold the mirror's lock to use it.</summary>
internal interface IStateSource
{
    /// <inheritdoc cref="Follower.Subscribed"/>
    Task Subscribed { get; }

    /// <summary>Loads for a caller who waits, and who gets the failure.</summary>
    Task LoadFirstAsync(DBusCallContext call);

    /// <summary>From now on, what is missing is loaded in the background.</summary>
    void Start();

    /// <summary>Has everything loaded again.</summary>
    void Reload();
}
