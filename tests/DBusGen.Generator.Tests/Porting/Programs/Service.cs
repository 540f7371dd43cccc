#nullable disable
using System;
using System.Collections.Generic;
using System.IO;
using System.Threading.Tasks;
using Microsoft.Win32.SafeHandles;
using Tmds.DBus;

namespace Legacy
{
    /// <summary>Serves the declarations as they were, with Tmds.DBus.</summary>
    public static class Service
    {
        public static async Task<IDisposable> RunAsync(string address)
        {
            var connection = new Connection(address);
            await connection.ConnectAsync();
            var track = new Track();
            await connection.RegisterObjectsAsync(new IDBusObject[] { new Player(track), track, new Dashes() });
            await connection.RegisterServiceAsync("org.example.Legacy");
            return connection;
        }
    }

    public class Track : ITrack
    {
        private readonly TrackProperties _all = new TrackProperties { Title = "Tea", Rating = 1 };

        public ObjectPath ObjectPath => "/track";
        public Task<string> DescribeAsync() => Task.FromResult("a track");
        public Task<object> GetAsync(string name) => Task.FromResult(name == "Title" ? _all.Title : (object)_all.Rating);
        public Task<TrackProperties> GetAllAsync() => Task.FromResult(_all);
        public Task SetAsync(string name, object value) => Task.FromResult(_all.Rating = (uint)value);
    }

    [DBusInterface("org.example.Player")]
    public interface IDashes : IDBusObject
    {
        Task<IDictionary<string, object>> GetHintsAsync();
    }

    /// <summary>Spells its keys as a notification server does.</summary>
    public class Dashes : IDashes
    {
        public ObjectPath ObjectPath => "/dashes";
        public Task<IDictionary<string, object>> GetHintsAsync() =>
            Task.FromResult<IDictionary<string, object>>(new Dictionary<string, object> { ["desktop-entry"] = "dashed", ["sound-level"] = 4u });
    }

    public class Player : IPlayer
    {
        private readonly PlayerProperties _all = new PlayerProperties { Volume = 0.5, Source = "/source" };
        private readonly ITrack _track;

        public Player(ITrack track) => _track = track;

        public event Action<(int x, int y)> Moved;
        public event Action<Point> Placed;
        public event Action<Point> Dragged;
        public event Action Stopped;
        public event Action<PropertyChanges> Changed;

        public ObjectPath ObjectPath => "/player";
        public Task<Point> LocateAsync() => Task.FromResult(new Point { X = 1, Y = 2 });
        public Task<Point> LocateAsOneAsync() => LocateAsync();
        public Task<(int w, int h)> MeasureAsync() => Task.FromResult((3, 4));
        public Task<(int w, int h)> MeasureAsOneAsync() => MeasureAsync();
        public Task<string> ShowAsync(Point at, Label label, Hints hints, object value, KeyValuePair<string, int>[] pairs, ObjectPath path) =>
            Task.FromResult($"{at.Y} {label.Text} {label.Extra} {hints._desktop_entry} {hints.sound_level == null} {hints.Any == null} {value} {pairs[0]} {path}");
        public Task<Hints> GetHintsAsync() => Task.FromResult(new Hints { _desktop_entry = "plain", Any = 5, Dotted = "dotted" });
        public Task<IDictionary<string, object>> GetOptionsAsync() => Task.FromResult<IDictionary<string, object>>(new Dictionary<string, object> { ["a"] = true });
        public Task<object> PeekAsync() => Task.FromResult<object>("peeked");
        public Task<ITrack> GetCurrentAsync() => Task.FromResult(_track);
        public Task<(ITrack[] tracks, bool more)> ListAsync() => Task.FromResult((new[] { _track }, true));
        public Task<int> ReadAsync(CloseSafeHandle file) =>
            Task.FromResult(new FileStream(new SafeFileHandle(file.DangerousGetHandle(), false), FileAccess.Read).ReadByte());
        public Task<IDisposable> WatchMovedAsync(Action<(int x, int y)> handler, Action<Exception> onError) => SignalWatcher.AddAsync(this, nameof(Moved), handler);
        public Task<IDisposable> WatchPlacedAsync(Action<Point> handler) => SignalWatcher.AddAsync(this, nameof(Placed), handler);
        public Task<IDisposable> WatchDraggedAsync(Action<Point> handler) => SignalWatcher.AddAsync(this, nameof(Dragged), handler);
        public Task<IDisposable> WatchStoppedAsync(Action handler) => SignalWatcher.AddAsync(this, nameof(Stopped), handler);
        public Task<IDisposable> WatchPropertiesAsync(Action<PropertyChanges> handler) => SignalWatcher.AddAsync(this, nameof(Changed), handler);
        public Task<PlayerProperties> GetAllAsync() => Task.FromResult(_all);
        public Task<object> GetAsync(string prop) => Task.FromResult(prop == "Volume" ? _all.Volume : prop == "Source" ? _all.Source : (object)prop);

        public Task SetAsync(string prop, object val)
        {
            _all.Volume = (double)val;
            Changed(PropertyChanges.ForProperty(prop, val));
            return Task.CompletedTask;
        }

        public Task RaiseAsync()
        {
            Moved((5, 6));
            Placed(new Point { X = 7 });
            Dragged(new Point { X = 8, Y = 9 });
            Stopped();
            return Task.CompletedTask;
        }
    }
}
