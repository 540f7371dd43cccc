use crate::{Objects, Properties, Unit, OBJECT_COUNT, UNIT_COUNT};
use serde_bytes::ByteBuf;
use zbus::object_server::SignalEmitter;
use zbus::zvariant::{OwnedObjectPath, Value};

struct BenchService {
    units: Vec<Unit>,
    objects: Objects,
}

// A task for each call would be slower, and the other contestants keep calls in order too.
#[zbus::interface(name = "org.example.Bench", spawn = false)]
impl BenchService {
    #[zbus(signal)]
    async fn tick(emitter: &SignalEmitter<'_>, name: &str, number: u32, level: f64) -> zbus::Result<()>;

    fn add(&self, first: i32, second: i32) -> i32 {
        first + second
    }

    fn list_units(&self) -> &Vec<Unit> {
        &self.units
    }

    fn list_objects(&self) -> &Objects {
        &self.objects
    }

    fn echo(&self, bytes: ByteBuf) -> ByteBuf {
        bytes
    }

    async fn burst(&self, size: u32, #[zbus(signal_emitter)] emitter: SignalEmitter<'_>) {
        for number in 0..size {
            Self::tick(&emitter, "sensor", number, 0.5).await.expect("the bus should take the signal");
        }
    }
}

/// Serves until the race ends the process.
pub async fn serve() -> zbus::Result<()> {
    let service = BenchService { units: (0..UNIT_COUNT).map(create_unit).collect(), objects: create_objects() };
    let connection = zbus::Connection::session().await?;
    connection.object_server().at("/org/example/Bench", service).await?;
    connection.request_name("org.example.Bench").await?;
    println!("ready");
    std::future::pending().await
}

fn to_path(text: &str) -> OwnedObjectPath {
    OwnedObjectPath::try_from(text).expect("the path should be valid")
}

fn create_unit(number: u32) -> Unit {
    let [description, load, active, sub] = ["An example service", "loaded", "active", "running"].map(String::from);
    let path = to_path(&format!("/org/example/unit/unit{number}_2eservice"));
    (format!("unit{number}.service"), description, load, active, sub, String::new(), path, number, String::new(), to_path("/"))
}

fn create_objects() -> Objects {
    let mut objects = Objects::new();
    for object in 0..OBJECT_COUNT {
        let interfaces = objects.entry(to_path(&format!("/org/example/device{object}"))).or_default();
        for interface in 0..3 {
            interfaces.insert(format!("org.example.Device{interface}"), create_properties());
        }
    }
    objects
}

fn create_properties() -> Properties {
    let mut properties = Properties::new();
    for first in [0u32, 4, 8] {
        let values: [Value; 4] = ["some text value".into(), (first + 1).into(), true.into(), vec!["first", "second"].into()];
        for (number, value) in (first..).zip(values) {
            properties.insert(format!("Property{number}"), value.try_to_owned().expect("the value should have no descriptor"));
        }
    }
    properties
}
