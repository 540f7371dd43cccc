open System
open DBusGen
open DBusGen.Testing

let run () =
    task {
        use memory = new InMemoryBus()
        let! bus = memory.ConnectAsync()

        let! isOwned = DBusDaemonProxy(bus).NameHasOwnerAsync(bus.UniqueName)
        let numbers = Variant.CreateArray<int>([| 1; 2 |])
        let hints = Variant.CreateDictionary(dict [ "urgency", Variant.Create 2uy ])
        let pair = Variant.CreateStruct(ReadOnlySpan [| Variant.Create "x"; numbers |])
        let question =
            DBusMessage.CreateCall("org.freedesktop.DBus", ObjectPath "/", "org.freedesktop.DBus", "NameHasOwner", ReadOnlySpan [| Variant.Create "a.B" |])
        let! reply = bus.CallAsync(question)

        printfn "%b %O %O %d %O" isOwned hints pair (pair[1].GetArray<int>().Length) (reply.ReadBody()[0])
        try
            Variant.Create [| 1; 2 |] |> ignore
        with :? NotSupportedException as error ->
            printfn "%b" (error.Message.Contains "In F#")
    }

run().Wait()
