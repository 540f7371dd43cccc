using System.Text;

namespace DBusGen.Desktop.Tests.Secrets;

public sealed class SecretValueTests
{
    [Fact]
    public void ErrorsAboutASecretQuoteNothingOfIt()
    {
        Exception notUnicode = Assert.Throws<ArgumentException>(() => (Secret)"hunter2\ud800");
        Exception notText = Assert.Throws<InvalidOperationException>(
            Secret.FromBytes([.. Encoding.UTF8.GetBytes("hunter2"), 0xfe]).RevealText
        );

        Assert.All([notUnicode, notText], error => Assert.DoesNotMatch("(?i)hunter|d800|\\[fe", error.ToString()));
    }
}
