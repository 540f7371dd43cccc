using System.IO.Pipelines;

namespace DBusGen.Tests.Support;

internal sealed record DuplexPipe(PipeReader Input, PipeWriter Output) : IDuplexPipe;
