namespace Benchmarks;

internal sealed class BaselineService : IPathMethodHandler
{
    private readonly Unit[] _units = SampleData.CreateUnits();
    private readonly Dictionary<ObjectPath, Dictionary<string, Dictionary<string, VariantValue>>> _objects = SampleData.CreateObjects(
        VariantValue.String,
        VariantValue.UInt32,
        VariantValue.Bool,
        list => VariantValue.Array(list)
    );

    public string Path => Workloads.Path;

    public bool HandlesChildPaths => false;

    public ValueTask HandleMethodAsync(MethodContext context)
    {
        Reader arguments = context.Request.GetBodyReader();
        MessageWriter reply;
        switch (context.Request.Member)
        {
            case [(byte)'A', ..]:
                reply = context.CreateReplyWriter("i");
                reply.WriteInt32(arguments.ReadInt32() + arguments.ReadInt32());
                break;
            case [(byte)'E', ..]:
                reply = context.CreateReplyWriter("ay");
                reply.WriteArray(arguments.ReadArrayOfByte());
                break;
            case [(byte)'B', ..]:
                Burst(context.Connection, arguments.ReadUInt32());
                reply = context.CreateReplyWriter(null);
                break;
            case var member when member.SequenceEqual("ListUnits"u8):
                reply = context.CreateReplyWriter("a(ssssssouso)");
                WriteUnits(ref reply);
                break;
            default:
                reply = context.CreateReplyWriter("a{oa{sa{sv}}}");
                ManagedObjects.Write(ref reply, _objects);
                break;
        }

        context.Reply(reply.CreateMessage());
        reply.Dispose();
        return default;
    }

    private static void Burst(DBusConnection bus, uint count)
    {
        for (uint index = 0; index < count; index++)
        {
            using MessageWriter signal = bus.GetMessageWriter();
            signal.WriteSignalHeader(null, Workloads.Path, Workloads.Service, "Tick", "sud");
            signal.WriteString("sensor");
            signal.WriteUInt32(index);
            signal.WriteDouble(0.5);
            bus.TrySendMessage(signal.CreateMessage());
        }
    }

    private void WriteUnits(ref MessageWriter writer)
    {
        ArrayStart start = writer.WriteArrayStart(DBusType.Struct);
        foreach (Unit unit in _units)
        {
            unit.Write(ref writer);
        }

        writer.WriteArrayEnd(start);
    }
}
