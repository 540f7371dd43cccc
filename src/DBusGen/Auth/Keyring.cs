using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace DBusGen;

/// <summary>The cookie files of DBUS_COOKIE_SHA1, shared with other D-Bus libraries. Each line is "id creation-time secret".</summary>
/// <param name="directory">The folder, or null for the one in the user's home.</param>
internal sealed class Keyring(string? directory = null)
{
    public const string DefaultContext = "org_freedesktop_general";

    // A cookie is issued for five minutes and kept two more, for exchanges under way and for clocks that differ.
    private const int IssueSeconds = 5 * 60;
    private const int KeepSeconds = 7 * 60;

    // A lock that outlasts these tries is taken to be a crashed process's.
    private const int LockTries = 100;
    private const int LockWaitMilliseconds = 20;

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const UnixFileMode OthersAccess =
        UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    private string Folder =>
        directory
        ?? (
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } home
                ? Path.Join(home, ".dbus-keyrings")
                : throw new IOException("The user has no home directory.")
        );

    public static string NewSecret() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    [SuppressMessage("Security", "CA5350:Do Not Use Weak Cryptographic Algorithms", Justification = "The mechanism is defined with SHA-1.")]
    public static string Prove(string serverChallenge, string clientChallenge, string secret) =>
        Convert.ToHexStringLower(SHA1.HashData(Encoding.UTF8.GetBytes($"{serverChallenge}:{clientChallenge}:{secret}")));

    /// <summary>Finds the secret that a server asks for.</summary>
    public string Find(string context, string id)
    {
        // The server picks the file, so it must not be able to leave the folder.
        if (context.Length == 0 || context.AsSpan().ContainsAnyExceptInRange('!', '~') || context.AsSpan().ContainsAny(@"/\.:"))
        {
            throw new IOException($"The cookie context {DisplayText.Quote(context)} is not a valid name.");
        }

        RequirePrivateFolder();
        string file = Path.Join(Folder, context);
        return Read(file).Find(cookie => cookie.Id == id)?.Secret
            ?? throw new IOException($"{file} has no cookie {DisplayText.Quote(id)}.");
    }

    /// <summary>Gives a server a recent cookie, adding one and dropping the expired if there is none.</summary>
    public (string Id, string Secret) GetFresh()
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(Folder);
        }
        else
        {
            Directory.CreateDirectory(Folder, OwnerOnly);
        }

        RequirePrivateFolder();
        string file = Path.Join(Folder, DefaultContext);
        long now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        Cookie fresh = Read(file).Find(cookie => cookie.IsWithin(now, IssueSeconds)) ?? Add(file, now);
        return (fresh.Id, fresh.Secret);
    }

    private static Cookie Add(string file, long now)
    {
        using FileStream held = AcquireLock(file + ".lock");
        List<Cookie> cookies = Read(file).FindAll(cookie => cookie.IsWithin(now, KeepSeconds));
        string id;
        do
        {
            id = $"{RandomNumberGenerator.GetInt32(1, int.MaxValue)}";
        } while (cookies.Exists(cookie => cookie.Id == id));

        cookies.Add(new Cookie(id, now, NewSecret()));
        string temporary = $"{file}.{id}.tmp";
        using (var writer = new StreamWriter(CreatePrivateFile(temporary, FileOptions.None)))
        {
            cookies.ForEach(cookie => writer.Write($"{cookie.Id} {cookie.Created} {cookie.Secret}\n"));
        }

        File.Move(temporary, file, overwrite: true);
        return cookies[^1];
    }

    private static FileStream AcquireLock(string path)
    {
        for (int tries = 0; tries < LockTries; tries++)
        {
            try
            {
                return CreatePrivateFile(path, FileOptions.DeleteOnClose);
            }
            catch (IOException)
            {
                Thread.Sleep(LockWaitMilliseconds);
            }
        }

        File.Delete(path);
        return CreatePrivateFile(path, FileOptions.DeleteOnClose);
    }

    private static FileStream CreatePrivateFile(string path, FileOptions fileOptions)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Options = fileOptions,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }

    private static List<Cookie> Read(string file)
    {
        List<Cookie> cookies = [];
        foreach (string line in File.Exists(file) ? Encoding.UTF8.GetString(File.ReadAllBytes(file)).Split('\n') : [])
        {
            if (
                line.Split(' ') is [var id, var time, { Length: > 0 } secret]
                && long.TryParse(time, NumberStyles.None, CultureInfo.InvariantCulture, out long created)
            )
            {
                cookies.Add(new Cookie(id, created, secret));
            }
        }

        return cookies;
    }

    private void RequirePrivateFolder()
    {
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(Folder) & OthersAccess) != 0)
        {
            throw new IOException($"{Folder} is open to other users, so its cookies prove nothing.");
        }
    }

    private sealed class Cookie(string id, long created, string secret)
    {
        public string Id { get; } = id;

        public long Created { get; } = created;

        public string Secret { get; } = secret;

        public bool IsWithin(long now, int seconds) => Math.Abs(now - Created) < seconds;
    }
}
