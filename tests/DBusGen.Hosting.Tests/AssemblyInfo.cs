// Tests read the process's exit code, which any host can set.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
