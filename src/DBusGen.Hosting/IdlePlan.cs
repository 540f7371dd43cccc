namespace DBusGen.Hosting;

/// <summary>What <see cref="DBusBuilder.ExitWhenIdle"/> was given.</summary>
internal sealed record IdlePlan(TimeSpan IdleTime, Func<IServiceProvider, bool>? IsBusy, ServiceManagerSocket? ServiceManager);
