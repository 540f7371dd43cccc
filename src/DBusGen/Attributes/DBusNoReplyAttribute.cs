namespace DBusGen;

/// <summary>Marks a method whose proxy asks for no reply and completes once the call is queued.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class DBusNoReplyAttribute : Attribute;
