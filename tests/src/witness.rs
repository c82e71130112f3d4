//! Runs other programs under Xvfb, above the layer of `tests/c/witness.c` and the validation layer.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use upframe_capture::Picture;
use upframe_harness::window::Xvfb;

/// The folder of the witness and of `host.c`.
pub const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/c");
/// Only a deadlock takes this long.
const HANG: Duration = Duration::from_secs(120);

/// Runs the C compiler with warnings as errors.
pub fn compile<S: AsRef<OsStr>>(output: &Path, arguments: impl IntoIterator<Item = S>) {
    let mut command = Command::new("cc");
    command.args(["-Wall", "-Wextra", "-Werror", "-pthread", "-I", SOURCES]).args(arguments).arg("-o").arg(output);
    let result = command.output().expect("cannot run cc");
    assert!(result.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&result.stderr));
}

/// Builds the witness in `folder`, which can then be on the loader's path.
pub fn build(folder: &Path) {
    std::fs::create_dir_all(folder).unwrap();
    std::fs::copy(format!("{SOURCES}/witness.json"), folder.join("witness.json")).unwrap();
    compile(&folder.join("witness.so"), ["-shared", "-fPIC", "-Wl,-z,nodelete", &format!("{SOURCES}/witness.c")]);
}

/// A screen, and a folder for what is shown on it.
pub struct Stage {
    server: Xvfb,
    /// It starts empty.
    pub folder: PathBuf,
    layers: PathBuf,
}

impl Stage {
    /// `layers` is a folder that [`build`] has filled.
    pub fn new(folder: PathBuf, layers: &Path) -> Self {
        let _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(folder.join("shown")).unwrap();
        Self { server: Xvfb::start().unwrap(), folder, layers: layers.into() }
    }

    /// A command that runs here, untouched by the user's own settings.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("UPFRAME")) {
            command.env_remove(name);
        }
        command.current_dir(&self.folder).env("DISPLAY", self.server.display()).env_remove("WAYLAND_DISPLAY");
        command.env("XDG_CONFIG_HOME", &self.folder).env("XDG_DATA_HOME", &self.folder);
        command.env("VK_ADD_LAYER_PATH", &self.layers).env("WITNESS_SHOWN", "shown");
        command.env("VK_INSTANCE_LAYERS", "VK_LAYER_UPFRAME_witness:VK_LAYER_KHRONOS_validation");
        command.env("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT");
        command
    }

    /// Starts a command, whose two outputs go to one file.
    pub fn start(&self, command: &mut Command) -> Child {
        let log = std::fs::File::create(self.folder.join("log")).unwrap();
        let started = command.stdin(Stdio::null()).stdout(log.try_clone().unwrap()).stderr(log).spawn();
        started.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"))
    }

    /// What the latest command has printed so far.
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&std::fs::read(self.folder.join("log")).unwrap()).into()
    }

    /// Waits until `look` finds something, and returns that.
    #[track_caller]
    pub fn wait_for<T>(&self, mut look: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = look() {
                return found;
            }
            assert!(start.elapsed() < HANG, "it hangs:\n{}", self.log());
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Waits for a command, and fails on any message of the validation layer.
    #[track_caller]
    pub fn finish(&self, mut child: Child) -> ExitStatus {
        let status = self.wait_for(|| child.try_wait().unwrap());
        let log = self.log();
        assert!(!log.contains("Validation Error") && !log.contains("Validation Warning"), "{log}");
        status
    }

    /// Runs a command, which must end with the exit status `code`, and returns what it has printed.
    #[track_caller]
    pub fn run(&self, command: &mut Command, code: i32) -> String {
        let status = self.finish(self.start(command));
        assert_eq!(status.code(), Some(code), "{status}\n{}", self.log());
        self.log()
    }

    /// A picture that has been presented to one of the driver's swapchains, if there is one of that number yet.
    pub fn picture(&self, swapchain: usize, number: usize) -> Option<Picture> {
        let bytes = std::fs::read(self.folder.join(format!("shown/{swapchain}-{number}.ppm"))).ok()?;
        let [_, size, _, texels] = bytes.splitn(4, |&byte| byte == b'\n').collect::<Vec<_>>()[..] else { return None };
        let (width, height) = std::str::from_utf8(size).ok()?.split_once(' ')?;
        let size: [u32; 2] = [width.parse().ok()?, height.parse().ok()?];
        let pixel = |x, y| [0, 1, 2].map(|channel| f32::from(texels[3 * (y * size[0] as usize + x) + channel]) / 255.0);
        Some(Picture::from_fn(size, pixel))
    }

    /// All that have been presented to it, in order.
    pub fn shown(&self, swapchain: usize) -> Vec<Picture> {
        (0..).map_while(|number| self.picture(swapchain, number)).collect()
    }
}
