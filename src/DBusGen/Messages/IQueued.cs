namespace DBusGen;

/// <summary>An item that counts against a queue's byte limit, and that may hold something until it has left every queue.</summary>
internal interface IQueued
{
    int Weight { get; }

    void Retain();

    void Release();
}
