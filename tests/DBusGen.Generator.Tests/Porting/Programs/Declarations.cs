#nullable disable
using System;
using System.Collections.Generic;
using System.Runtime.InteropServices;
using System.Threading.Tasks;
using Tmds.DBus;

namespace Legacy
{
    public struct Point
    {
        public int X;
        public int Y;
    }

    [StructLayout(LayoutKind.Sequential)]
    public class Label
    {
        string _text;
        private object _extra;

        public object Extra { get => _extra; set => _extra = value; }
        public string Text { get => _text; set => _text = value; }
    }

    [Dictionary]
    public class Hints
    {
        public string _desktop_entry;
        public uint? sound_level;
        public object Any;
        [Property(Name = "x.y")] public string Dotted;
    }

    [DBusInterface("org.example.Track")]
    public interface ITrack : IDBusObject
    {
        Task<string> DescribeAsync();
        Task<object> GetAsync(string name);
        Task<TrackProperties> GetAllAsync();
        Task SetAsync(string name, object value);
    }

    [Dictionary]
    public class TrackProperties
    {
        [Property(Access = PropertyAccess.Read)]
        public string Title;
        public uint Rating;
    }

    // As "dotnet dbus codegen" writes one.
    [DBusInterface("org.example.Player")]
    public interface IPlayer : IDBusObject
    {
        /// <summary>Two results.</summary>
        Task<Point> LocateAsync();
        [return: Argument]
        Task<Point> LocateAsOneAsync();
        Task<(int w, int h)> MeasureAsync();
        [return: Argument("size")]
        Task<(int w, int h)> MeasureAsOneAsync();
        Task<string> ShowAsync(Point at, Label label, Hints hints, object value, KeyValuePair<string, int>[] pairs, ObjectPath path);
        Task<Hints> GetHintsAsync();
        Task<IDictionary<string, object>> GetOptionsAsync();
        Task<T> PeekAsync<T>();
        Task<ITrack> GetCurrentAsync();
        Task<(ITrack[] tracks, bool more)> ListAsync();
        Task<int> ReadAsync(CloseSafeHandle file);
        Task RaiseAsync();
        Task<IDisposable> WatchMovedAsync(Action<(int x, int y)> handler, Action<Exception> onError = null);
        Task<IDisposable> WatchPlacedAsync([Argument] Action<Point> handler);
        Task<IDisposable> WatchDraggedAsync(Action<Point> handler);
        Task<IDisposable> WatchStoppedAsync(Action handler);
        Task<T> GetAsync<T>(string prop);
        Task<PlayerProperties> GetAllAsync();
        Task SetAsync(string prop, object val);
        Task<IDisposable> WatchPropertiesAsync(Action<PropertyChanges> handler);
    }

    [Dictionary]
    public class PlayerProperties
    {
        private double _Volume = default(double);
        public double Volume
        {
            get { return _Volume; }
            set { _Volume = (value); }
        }

        private ObjectPath _Source = default(ObjectPath);
        public ObjectPath Source
        {
            get { return _Source; }
            set { _Source = (value); }
        }
    }

    public static class PlayerExtensions
    {
        public static Task<double> GetVolumeAsync(this IPlayer o) => o.GetAsync<double>("Volume");
        public static async Task<ObjectPath> GetSourceAsync(this IPlayer o) => await o.GetAsync<ObjectPath>("Source");
        public static Task<string> GetDisplayNameAsync(this IPlayer o) => o.GetAsync<string>("display-name");
        public static Task SetVolumeAsync(this IPlayer o, double val) => o.SetAsync("Volume", val);
    }
}
