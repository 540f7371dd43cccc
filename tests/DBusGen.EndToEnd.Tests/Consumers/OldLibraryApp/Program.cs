System.Console.WriteLine(OldLibrary.Report.Of(DBusGen.DBusConnection.CreatePair().First));
