//! The report: what this process has rendered and shown, as JSON in the file or folder that `UPFRAME_REPORT` names.

use crate::device::DEVICES;
use crate::loader::lock;
use crate::log;
use crate::swapchain::Proxy;
use serde::Serialize;
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant, SystemTime};
use upframe_vk::Statistics;

/// A program that is killed leaves a report which is at most this old.
const INTERVAL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Default, Serialize)]
pub struct Totals {
    rendered: u64,
    generated: u64,
    shown: u64,
    dropped: u64,
}

impl Totals {
    /// Returns what the statistics have gained. Those of a replaced swapchain fall to zero, which is no gain.
    pub fn advance_to(&mut self, now: &Statistics) -> Self {
        let gain = |counted: &mut u64, now: u64| now.saturating_sub(std::mem::replace(counted, now.max(*counted)));
        Self {
            rendered: gain(&mut self.rendered, now.rendered),
            generated: gain(&mut self.generated, now.generated),
            shown: gain(&mut self.shown, now.shown),
            dropped: gain(&mut self.dropped, now.dropped),
        }
    }
}

#[derive(Default, Serialize)]
struct Report {
    #[serde(flatten)]
    totals: Totals,
    /// The reasons for which the layer has stood aside.
    passed_through: Vec<String>,
    #[serde(skip)]
    written: Option<Instant>,
}

static REPORT: LazyLock<Mutex<Report>> = LazyLock::new(Mutex::default);

static PATH: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let path = std::path::absolute(std::env::var_os("UPFRAME_REPORT")?).ok()?;
    // A launcher and its game each get a file in a folder, and so does each loading of the layer.
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    Some(if path.is_dir() { path.join(format!("{}-{now}.json", std::process::id())) } else { path })
});

pub fn add(more: Totals) {
    let totals = &mut lock(&REPORT).totals;
    totals.rendered += more.rendered;
    totals.generated += more.generated;
    totals.shown += more.shown;
    totals.dropped += more.dropped;
}

/// Counts frames that went straight to the driver.
pub fn passed_through(count: u32, accepted: bool) {
    let count = u64::from(count);
    let shown = if accepted { count } else { 0 };
    add(Totals { rendered: count, generated: 0, shown, dropped: count - shown });
}

pub fn note_reason(reason: &str) {
    let reasons = &mut lock(&REPORT).passed_through;
    if !reasons.iter().any(|known| known == reason) {
        reasons.push(reason.into());
    }
}

/// Writes the report as it stands. A reader never finds half of one.
pub fn write() {
    let Some(path) = &*PATH else { return };
    let mut report = lock(&REPORT);
    report.written = Some(Instant::now());
    let mut partial = path.clone().into_os_string();
    partial.push(".partial");
    let text = serde_json::to_string_pretty(&*report).unwrap_or_default() + "\n";
    if let Err(error) = std::fs::write(&partial, text).and_then(|()| std::fs::rename(&partial, path)) {
        log::say_once(&format!("cannot write the report {}: {error}", path.display()));
    }
}

pub fn write_if_due() {
    if PATH.is_none() || lock(&REPORT).written.is_some_and(|written| written.elapsed() < INTERVAL) {
        return;
    }
    // One that another thread is presenting to is counted the next time.
    DEVICES.all().iter().for_each(|device| device.swapchains.for_each_unused(Proxy::count));
    write();
}
