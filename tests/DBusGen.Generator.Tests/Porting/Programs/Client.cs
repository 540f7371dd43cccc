using System;
using System.Collections.Generic;
using System.IO;
using System.Threading.Tasks;
using DBusGen;

namespace Legacy;

/// <summary>Uses each ported form with DBusGen, and writes down what it gets.</summary>
public static class Client
{
    public static async Task<string> RunAsync(string address)
    {
        await using var bus = await DBusConnection.ConnectAsync(address);
        var player = new PlayerProxy(bus, "org.example.Legacy", "/player");
        using var moves = await player.Signals.Moved.SubscribeAsync();
        using var places = await player.Signals.Placed.SubscribeAsync();
        using var drags = await player.Signals.Dragged.SubscribeAsync();
        using var stops = await player.Signals.Stopped.SubscribeAsync();
        using var volumes = await player.Properties.Volume.WatchAsync();
        using var zeros = File.OpenHandle("/dev/zero");
        await player.RaiseAsync();
        await stops.ReadAsync();
        await player.SetVolumeAsync(1);
        TrackProxy track = await player.GetCurrentAsync();
        track.Rating = 5;
        Hints plain = await player.GetHintsAsync();
        Hints dashed = await new PlayerProxy(bus, "org.example.Legacy", "/dashes").GetHintsAsync();
        var label = new Label { Text = "text", Extra = 3 };
        var pairs = new Dictionary<string, int> { ["k"] = 1 };
        return $"""
            results: {(await player.LocateAsync()).Y} {(await player.LocateAsOneAsync()).Y} {await player.MeasureAsync()} {await player.MeasureAsOneAsync()}
            arguments: {await player.ShowAsync(new Point { Y = 2 }, label, new Hints { _desktop_entry = "sent" }, "v", pairs, "/p")}
            keys: {plain._desktop_entry} {plain.Any} {plain.Dotted} {dashed._desktop_entry} {dashed.sound_level}
            variants: {(await player.GetOptionsAsync())["a"]} {await player.PeekAsync()}
            objects: {await track.DescribeAsync()} {(await player.ListAsync()).tracks[0].Title} {track.Rating}
            descriptor: {await player.ReadAsync(zeros)}
            signals: {await moves.ReadAsync()} {(await places.ReadAsync()).X} {await drags.ReadAsync()}
            properties: {await player.GetVolumeAsync()} {await volumes.ReadAsync()} {await player.GetDisplayNameAsync()} {(await player.Properties.GetAllAsync()).Source}
            """;
    }
}
