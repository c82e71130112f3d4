//! `upframe-demo` on the desktop.

use clap::Parser;

fn main() -> std::process::ExitCode {
    upframe_demo::main(&upframe_demo::Options::parse(), winit::event_loop::EventLoop::builder())
}
