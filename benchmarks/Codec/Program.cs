using BenchmarkDotNet.Running;

BenchmarkSwitcher
    .FromTypes([typeof(Codec.CodecBenchmarks), .. Codec.BlueZBenchmarks.File is null ? [] : (Type[])[typeof(Codec.BlueZBenchmarks)]])
    .Run(args);
