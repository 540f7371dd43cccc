using System.IO.Pipelines;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

[Collection(nameof(Alone))]
public sealed class ConnectTimeoutTests
{
    [Fact]
    public async Task ATimeoutThatComesAtOnceStillClosesTheStream()
    {
        var options = new DBusConnectionOptions { ConnectTimeout = TimeSpan.FromMilliseconds(1) };

        await Parallel.ForAsync(0, 1000, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (_, cancellationToken) =>
        {
            var toSilence = new Pipe();
            await Expect.ErrorAsync(
                DBusErrors.NoReply,
                DBusConnection.ConnectAsync(new DuplexPipe(new Pipe().Reader, toSilence.Writer), options, cancellationToken)
            );
            await toSilence.Reader.CopyToAsync(Stream.Null, cancellationToken).Guarded();
        });
    }
}
