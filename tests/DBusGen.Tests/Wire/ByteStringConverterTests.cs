namespace DBusGen.Tests.Wire;

public sealed class ByteStringConverterTests
{
    [Theory]
    [InlineData("", "00")]
    [InlineData("/é", "2FC3A900")]
    public void TextGoesWithANulAndComesBack(string text, string hex)
    {
        Assert.Equal(hex, Convert.ToHexString(DBusByteStringConverter.ToWire(text)));
        Assert.Equal(text, DBusByteStringConverter.FromWire(Convert.FromHexString(hex)));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("41", "A")]
    [InlineData("4100FF00", "A")]
    public void TheTextEndsAtTheFirstNulIfThereIsOne(string hex, string text) =>
        Assert.Equal(text, DBusByteStringConverter.FromWire(Convert.FromHexString(hex)));

    [Fact]
    public void WhatWouldNameAnotherFileIsRefused()
    {
        Assert.ThrowsAny<ArgumentException>(() => DBusByteStringConverter.ToWire("a\0b"));
        Assert.ThrowsAny<ArgumentException>(() => DBusByteStringConverter.FromWire([0xE9, 0]));
    }
}
