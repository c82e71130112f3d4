//! Outlives the program that `upframe run` has started, so that the report is written however that ends.

use std::process::{Child, ExitStatus};

/// From now on a request to end goes to `child`, and no longer ends this process.
#[cfg(unix)]
pub fn pass_to(child: &Child) {
    use std::sync::atomic::{AtomicI32, Ordering};
    static CHILD: AtomicI32 = AtomicI32::new(0);

    extern "C" fn pass(signal: libc::c_int, info: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: The system passes a valid description, and `kill` may be called in a handler.
        unsafe {
            // What no process has sent comes from the terminal, which has told the child itself.
            if (*info).si_pid() != 0 {
                libc::kill(CHILD.load(Ordering::Relaxed), signal);
            }
        }
    }

    CHILD.store(child.id() as i32, Ordering::Relaxed);
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
        // SAFETY: All zeros is a valid action, and the handler has the signature that `SA_SIGINFO` asks for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = pass as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

/// From now on Ctrl+C, which the console sends to the child too, no longer ends this process.
#[cfg(windows)]
pub fn pass_to(_: &Child) {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn SetConsoleCtrlHandler(handler: *const std::ffi::c_void, add: i32) -> i32;
    }
    // SAFETY: A null handler is how a process asks to ignore Ctrl+C. The child has started, and does not inherit that.
    unsafe { SetConsoleCtrlHandler(std::ptr::null(), 1) };
}

/// The status that a shell would give for the child.
pub fn exit_code(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(1)
}
