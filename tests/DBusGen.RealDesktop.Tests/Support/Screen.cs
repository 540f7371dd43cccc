using System.Globalization;

namespace DBusGen.RealDesktop.Tests.Support;

/// <summary>Reads the screen as its user would. The last picture that each test has looked at is kept.</summary>
internal static class Screen
{
    // Small type is recognised only when it is enlarged.
    private const int Zoom = 2;

    private static string Picture => $"/payload/screenshots/$XDG_CURRENT_DESKTOP.{TestContext.Current.TestMethod!.MethodName}.png";

    public static Task ExpectAsync(string text) => FindAsync(text);

    public static Task ExpectGoneAsync(string text) =>
        Eventually.HoldsAsync(async () => Locate(await ReadAsync(), text) is null ? null : $"'{text}' is still on the screen.");

    public static async Task<bool> ShowsAsync(string part) => Locate(await ReadAsync(), part) is not null;

    /// <summary>Gives the row of pixels in which a text is.</summary>
    public static async Task<int> FindRowAsync(string text) => (await FindAsync(text)).Y;

    public static async Task ClickAsync(string text)
    {
        Word word = await FindAsync(text);
        await Shell.RunAsync($"click {word.X} {word.Y}");
    }

    /// <summary>Waits for a patch of a colour such as <c>FF00FF</c>, and gives its middle as "X Y".</summary>
    public static async Task<string> FindColorAsync(string color)
    {
        int[] box = [];
        await Eventually.HoldsAsync(async () =>
        {
            box = await MeasureAsync(color);
            return IsPatch(box) ? null : $"There is no patch of #{color} on the screen.";
        });
        return $"{box[2] + (box[0] / 2)} {box[3] + (box[1] / 2)}";
    }

    public static Task ExpectColorGoneAsync(string color) =>
        Eventually.HoldsAsync(async () => IsPatch(await MeasureAsync(color)) ? $"There is still a patch of #{color}." : null);

    private static bool IsPatch(int[] box) => box[0] is > 3 and < 100;

    /// <summary>Gives the width, height, left and top of all that has the colour.</summary>
    private static async Task<int[]> MeasureAsync(string color)
    {
        string bounds = await Shell.RunAsync(
            $"import -window root {Picture}; convert {Picture} -fuzz 10% -fill black +opaque '#{color}' -format %@ info: 2>/dev/null"
        );
        return [.. bounds.Split('x', '+').Select(number => int.Parse(number, CultureInfo.InvariantCulture))];
    }

    private static async Task<Word> FindAsync(string text)
    {
        Word? found = null;
        await Eventually.HoldsAsync(async () =>
        {
            Word[] words = await ReadAsync();
            found = Locate(words, text);
            return found is null ? $"'{text}' is not on the screen, which says: {string.Join(' ', words.Select(word => word.Text))}" : null;
        });
        return found!;
    }

    private static Word? Locate(Word[] words, string text)
    {
        // Spaces are often misread, and an icon or a frame beside a word can be read as a letter of it.
        int position = string.Concat(words.Select(word => word.Text)).IndexOf(text.Replace(" ", ""), StringComparison.Ordinal);
        if (position < 0)
        {
            return null;
        }

        int end = 0;
        return words.First(word => (end += word.Text.Length) > position);
    }

    private static async Task<Word[]> ReadAsync()
    {
        // No one reading finds all. The last two judge each pixel against those around it, for dark type and for light.
        string[] filters = ["", "-lat 30x30-4%", "-negate -lat 30x30-4%"];
        IEnumerable<string> readings = filters.Select(filter =>
            $"convert /tmp/large.pgm {filter} pgm:- | OMP_THREAD_LIMIT=1 tesseract - - --psm 11 tsv | tail -n +2"
        );
        string table = await Shell.RunAsync(
            $"import -window root {Picture}; convert {Picture} -colorspace Gray -resize {Zoom}00% /tmp/large.pgm; {string.Join(';', readings)}"
        );
        return [.. table.Split('\n').Select(line => line.Split('\t')).Where(IsWord).Select(ToWord)];
    }

    private static bool IsWord(string[] cells) => cells is { Length: 12 } and [.., not ""];

    private static Word ToWord(string[] cells)
    {
        int[] box = [.. cells[6..10].Select(cell => int.Parse(cell, CultureInfo.InvariantCulture) / Zoom)];
        return new Word(cells[^1], box[0] + (box[2] / 2), box[1] + (box[3] / 2));
    }

    private sealed record Word(string Text, int X, int Y);
}
