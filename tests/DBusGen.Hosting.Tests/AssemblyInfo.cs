// Tests share the process's environment and its exit code, which any host can set.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
