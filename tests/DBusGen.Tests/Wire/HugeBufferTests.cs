namespace DBusGen.Tests.Wire;

public sealed class HugeBufferTests
{
    [Fact]
    public void ABufferRefusesNumbersThatCannotBeSent() => Assert.Throws<NotSupportedException>(() => new DBusBuffer<float>([1f]));

    [Fact]
    public async Task MessagesThatShareHugeBuffersKeepTheirOwnBytes()
    {
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            service.ExportHandler("/", (call, _) => new ValueTask<DBusMessage?>(call.CreateReturn([.. call.ReadBody()])));

            await Task.WhenAll(Enumerable.Range(1, 3).Select(EchoAsync)).Guarded();
        }

        async Task EchoAsync(int caller)
        {
            for (int round = 0; round < 4; round++)
            {
                byte[] sent = new byte[(8 - round) << 20];
                Array.Fill(sent, (byte)((caller * 16) + round));
                DBusMessage reply = await client.CallAsync(DBusMessage.CreateCall(null, "/", "org.example.A", "Echo", sent));
                Assert.True(reply.ReadBody()[0].GetBytes().Span.SequenceEqual(sent));
            }
        }
    }
}
