//! Where errors and warnings go: to the game's callback, and to the log.

use crate::abi::{GlobalDebug, MessageCallback, WideChar};
use crate::error::lock;
use crate::options::{Log, OPTIONS};
use std::collections::BTreeSet;
use std::io::Write;
use std::sync::Mutex;

/// So many different lines are remembered, so that a fault in every frame is logged only once.
const REMEMBERED: usize = 1024;

/// The game's callback for all contexts, and its debug level.
static GLOBAL: Mutex<Option<(Option<MessageCallback>, u32)>> = Mutex::new(None);

#[derive(Clone, Copy)]
enum Kind {
    Error = 0,
    Warning = 1,
}

pub fn configure(desc: &GlobalDebug) {
    *lock(&GLOBAL) = Some((desc.message, desc.level));
}

fn is_new(line: &str) -> bool {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut seen = lock(&SEEN);
    if seen.len() == REMEMBERED {
        seen.clear();
    }
    seen.insert(line.into())
}

fn write(log: &Log, line: &str) {
    if let Log::File(path) = log {
        let file = std::fs::OpenOptions::new().create(true).append(true).open(path);
        let Err(error) = file.and_then(|mut file| writeln!(file, "{line}")) else { return };
        write(&Log::StandardError, &format!("Upframe cannot write {}: {error}", path.display()));
    }
    // `eprintln!` would panic on a closed pipe.
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Writes a line to the log, if there is one.
pub fn note(text: &str) {
    OPTIONS.log.iter().for_each(|log| write(log, &format!("Upframe: {text}")));
}

fn wide(text: &str) -> Vec<WideChar> {
    #[cfg(windows)]
    let units = text.encode_utf16();
    #[cfg(not(windows))]
    let units = text.chars().map(u32::from);
    units.chain([0]).collect()
}

/// The messages of one context, which may have a callback of its own.
#[derive(Clone, Copy, Default)]
pub struct Messages(pub Option<MessageCallback>);

impl Messages {
    pub fn error(self, text: &str) {
        self.send(Kind::Error, &format!("Upframe: error: {text}"));
    }

    /// Each warning is given once.
    pub fn warn(self, text: &str) {
        self.send(Kind::Warning, &format!("Upframe: warning: {text}"));
    }

    fn send(self, kind: Kind, line: &str) {
        let is_new = is_new(line);
        let global = *lock(&GLOBAL);
        // Level 1 is for errors, and level 2 for warnings too.
        let callback = self.0.or(global.and_then(|(callback, level)| callback.filter(|_| level > kind as u32)));
        if let Some(callback) = callback.filter(|_| is_new || matches!(kind, Kind::Error)) {
            // SAFETY: The game has given this function for such calls, and the text ends in a zero.
            unsafe { callback(kind as u32, wide(line).as_ptr()) };
        }
        // A game that has said nothing about messages would otherwise fail without a word.
        let fallback = (self.0.is_none() && global.is_none()).then_some(&Log::StandardError);
        OPTIONS.log.as_ref().or(fallback).filter(|_| is_new).inspect(|log| write(log, line));
    }
}
