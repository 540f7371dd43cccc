using DBusGen.Generator.Model;
using static DBusGen.Generator.Naming.Literals;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>Writes the constructors that leave out what an interface states as its usual service and path.</summary>
internal static class DefaultConstructors
{
    public static void Write(SourceWriter source, BindingModel binding)
    {
        string? service = binding.Interface.DefaultService;
        string? path = binding.Interface.DefaultPath;
        if (service is not null && path is not null)
        {
            WriteOne($"{DocComments.Code(path)} of {DocComments.Code(service)}", "", $"{Quote(service)}, {Quote(path)}");
        }

        // Never both of these: a string converts to a path, so one would silently be taken for the other.
        if (service is not null)
        {
            WriteOne($"an object of {DocComments.Code(service)}", $", {Known.ObjectPath} path", $"{Quote(service)}, path");
        }
        else if (path is not null)
        {
            WriteOne($"{DocComments.Code(path)} of a service", ", string? destination", $"destination, {Quote(path)}");
        }

        void WriteOne(string target, string parameters, string arguments)
        {
            source.Gap();
            source.Summary($"Creates a proxy for {target}. Nothing is sent until it is used.");
            source.Line($"public {binding.ProxyName}({Known.Connection} connection{parameters})");
            source.Line($"    : this(connection, {arguments}) {{ }}");
        }
    }
}
