namespace DBusGen.Generator.Model;

internal sealed record AnnotationModel(string Name, string Value)
{
    public const string Deprecated = "org.freedesktop.DBus.Deprecated";
    public const string NoReply = "org.freedesktop.DBus.Method.NoReply";
    public const string EmitsChangedSignal = "org.freedesktop.DBus.Property.EmitsChangedSignal";
}
