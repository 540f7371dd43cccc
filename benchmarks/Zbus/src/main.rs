//! The zbus contestant. It has the data and the workloads of ../Shared, at their plain size.
mod client;
mod service;

use std::collections::HashMap;
use zbus::zvariant::{OwnedObjectPath, OwnedValue};

const UNIT_COUNT: u32 = 500;
const OBJECT_COUNT: u32 = 100;

type Unit = (String, String, String, String, String, String, OwnedObjectPath, u32, String, OwnedObjectPath);
type Properties = HashMap<String, OwnedValue>;
type Objects = HashMap<OwnedObjectPath, HashMap<String, Properties>>;

fn main() -> zbus::Result<()> {
    keep_large_buffers();
    let is_service = std::env::args().any(|argument| argument == "serve");
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    if is_service {
        runtime.block_on(service::serve())
    } else {
        runtime.block_on(client::answer_commands())
    }
}

/// By default glibc unmaps a megabyte as soon as it is freed, which would cost zbus a page fault for each 4 KiB of each blob.
fn keep_large_buffers() {
    const LARGE: i32 = 32 << 20;
    for setting in [libc::M_MMAP_THRESHOLD, libc::M_TRIM_THRESHOLD] {
        // SAFETY: no other thread has started yet.
        unsafe { libc::mallopt(setting, LARGE) };
    }
}
