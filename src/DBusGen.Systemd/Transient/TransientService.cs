namespace DBusGen.Systemd;

/// <summary>A program for systemd to run. It gets neither the environment nor the folder of the process that asks.</summary>
public sealed class TransientService : TransientUnit
{
    /// <summary>Describes a service.</summary>
    /// <param name="program">The program's full path.</param>
    /// <param name="arguments">Passed as they are: no shell reads them, and <c>$</c> and <c>%</c> mean nothing.</param>
    public TransientService(string program, params IEnumerable<string> arguments)
    {
        ArgumentException.ThrowIfNullOrEmpty(program);
        ArgumentNullException.ThrowIfNull(arguments);
        Program = program;
        Arguments = [.. arguments];
        if (Arguments.Any(argument => argument is null))
        {
            throw new ArgumentException("An argument is null.", nameof(arguments));
        }
    }

    /// <summary>The program's full path.</summary>
    public string Program { get; }

    /// <summary>The program's arguments.</summary>
    public IReadOnlyList<string> Arguments { get; }

    /// <summary>When it counts as started.</summary>
    public ServiceType Type { get; init; }

    /// <summary>When it is started again.</summary>
    public ServiceRestart Restart { get; init; }

    /// <summary>The user to run as, by name or number.</summary>
    public string? User { get; init; }

    /// <summary>The group to run as, by name or number.</summary>
    public string? Group { get; init; }

    /// <summary>Runs it as a user that is made up for this run, and can write almost nowhere.</summary>
    public bool DynamicUser { get; init; }

    /// <summary>The folder to run in.</summary>
    public string? WorkingDirectory { get; init; }

    /// <summary>Environment variables. Every user of the machine can read them, so they are no place for secrets.</summary>
    public IDictionary<string, string> Environment { get; } = new Dictionary<string, string>();

    /// <summary>Keeps the unit active after the program has succeeded, until it is stopped.</summary>
    public bool RemainAfterExit { get; init; }

    internal bool HasDollarSign => Arguments.Append(Program).Any(word => word.Contains('$', StringComparison.Ordinal));

    private protected override string Suffix => ".service";

    // A one-shot service counts as starting for as long as it runs.
    private protected override string TimeLimitName => Type == ServiceType.OneShot ? "TimeoutStartUSec" : base.TimeLimitName;

    private protected override void AddOwnProperties(UnitProperties properties)
    {
        AddCommand(properties);
        properties["Type"] = Variant.Create(Type);
        properties["Restart"] = Variant.Create(Restart);
        properties.Add("User", User);
        properties.Add("Group", Group);
        properties.Add("WorkingDirectory", WorkingDirectory);
        properties.AddIfTrue("DynamicUser", DynamicUser);
        properties.AddIfTrue("RemainAfterExit", RemainAfterExit);
        if (Environment.Keys.FirstOrDefault(name => name.Contains('=', StringComparison.Ordinal)) is { } misfit)
        {
            throw new ArgumentException($"The name of the environment variable '{misfit}' holds an equals sign.");
        }

        // An empty list would clear the variables instead of adding none.
        if (Environment.Count > 0)
        {
            properties["Environment"] = Environment.Select(variable => $"{variable.Key}={variable.Value}").ToArray();
        }
    }

    private void AddCommand(UnitProperties properties)
    {
        // systemd adds up the two, and OtherProperties is to win.
        if (OtherProperties.ContainsKey("ExecStart") || OtherProperties.ContainsKey("ExecStartEx"))
        {
            return;
        }

        // systemd would put environment variables in place of dollar signs. Doubling them prevents that too, but not through a reload.
        string[] words = [Program, .. Arguments];
        if (!properties.UsesExecStartEx)
        {
            string[] escaped = Array.ConvertAll(words, word => word.Replace("$", "$$", StringComparison.Ordinal));
            properties["ExecStart"] = Variant.Create<(string Path, string[] Command, bool IgnoresFailure)[]>([(Program, escaped, false)]);
        }
        else
        {
            properties["ExecStartEx"] = Variant.Create<(string Path, string[] Command, string[] Flags)[]>([
                (Program, words, ["no-env-expand"]),
            ]);
        }
    }
}
