using DBusGen.Fuzz;

switch (args)
{
    case ["list"]:
        Console.WriteLine(string.Join(' ', FuzzTarget.All.Keys));
        return 0;
    case ["seed", var name, var folder]:
        IReadOnlyList<byte[]> seeds = FuzzTarget.All[name].Seeds;
        for (int i = 0; i < seeds.Count; i++)
        {
            File.WriteAllBytes(Path.Join(folder, $"{i}"), seeds[i]);
        }

        return 0;
    case ["replay", var name, var file]:
        FuzzTarget.All[name].Run(File.ReadAllBytes(file));
        return 0;
    case ["fuzz", var name]:
        SharpFuzz.Fuzzer.Run(input =>
        {
            using var bytes = new MemoryStream();
            input.CopyTo(bytes);
            FuzzTarget.All[name].Run(bytes.ToArray());
        });
        return 0;
    default:
        Console.Error.WriteLine("Usage: DBusGen.Fuzz list | seed TARGET FOLDER | fuzz TARGET | replay TARGET FILE");
        return 2;
}
