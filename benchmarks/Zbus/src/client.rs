use crate::{Objects, Unit, OBJECT_COUNT, UNIT_COUNT};
use futures_util::{future::join, StreamExt};
use serde_bytes::{ByteBuf, Bytes};
use zbus::Result;

const CALLS_IN_FLIGHT: u32 = 64;
const BURST_SIZE: u32 = 1000;

#[zbus::proxy(interface = "org.example.Bench", gen_blocking = false)]
trait Bench {
    #[zbus(signal)]
    fn tick(&self, name: &str, number: u32, level: f64) -> Result<()>;

    fn add(&self, first: i32, second: i32) -> Result<i32>;

    fn list_units(&self) -> Result<Vec<Unit>>;

    fn list_objects(&self) -> Result<Objects>;

    fn echo(&self, bytes: &Bytes) -> Result<ByteBuf>;

    fn burst(&self, size: u32) -> Result<()>;
}

struct Client {
    proxy: BenchProxy<'static>,
    ticks: TickStream,
    blob: Vec<u8>,
}

/// Reads "WORKLOAD COUNT" and answers "done 0", since allocation is not counted here.
pub async fn answer_commands() -> Result<()> {
    let connection = zbus::Connection::session().await?;
    let proxy = BenchProxy::new(&connection, "org.example.Bench", "/org/example/Bench").await?;
    let mut client = Client { ticks: proxy.receive_tick().await?, proxy, blob: vec![1; 1 << 20] };
    let mut command = String::new();
    while std::io::stdin().read_line(&mut command)? > 0 {
        let (workload, count) = command.trim_end().split_once(' ').expect("a command should have two words");
        client.run(workload, count.parse().expect("the count should be a number")).await?;
        println!("done 0");
        command.clear();
    }
    Ok(())
}

impl Client {
    async fn run(&mut self, workload: &str, count: u32) -> Result<()> {
        match workload {
            "call" => add_one_at_a_time(self.proxy.clone(), count).await,
            "pipelined" => self.add_side_by_side(count).await,
            "signals" => self.receive_bursts(count / BURST_SIZE).await,
            _ => self.fetch(workload, count).await,
        }
    }

    async fn add_side_by_side(&self, count: u32) -> Result<()> {
        let mut callers = tokio::task::JoinSet::new();
        for _ in 0..CALLS_IN_FLIGHT {
            callers.spawn(add_one_at_a_time(self.proxy.clone(), count / CALLS_IN_FLIGHT));
        }
        while let Some(finished) = callers.join_next().await {
            finished.expect("no caller should panic")?;
        }
        Ok(())
    }

    async fn receive_bursts(&mut self, bursts: u32) -> Result<()> {
        for _ in 0..bursts {
            // zbus stops reading while a stream is full, so the reply only comes if the signals are taken meanwhile.
            let checking = self.ticks.by_ref().take(BURST_SIZE as usize).fold(0, |expected, tick| async move {
                assert_eq!(tick.args().expect("the signal should be valid").number, expected);
                expected + 1
            });
            let (reply, received) = join(self.proxy.burst(BURST_SIZE), checking).await;
            reply?;
            assert_eq!(received, BURST_SIZE);
        }
        Ok(())
    }

    async fn fetch(&self, workload: &str, count: u32) -> Result<()> {
        for _ in 0..count {
            match workload {
                "units" => assert_eq!(self.proxy.list_units().await?.len(), UNIT_COUNT as usize),
                "objects" => assert_eq!(self.proxy.list_objects().await?.len(), OBJECT_COUNT as usize),
                "blob" | "array" => assert_eq!(self.proxy.echo(Bytes::new(&self.blob)).await?.len(), self.blob.len()),
                _ => panic!("There is no workload {workload}."),
            }
        }
        Ok(())
    }
}

async fn add_one_at_a_time(proxy: BenchProxy<'static>, count: u32) -> Result<()> {
    for number in 0..count as i32 {
        assert_eq!(proxy.add(number, 1).await?, number + 1);
    }
    Ok(())
}
