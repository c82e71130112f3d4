//! Compositors for outputs whose format and encoding are known only when they arrive.

use ash::vk;
use upframe_vk::{ComposeFrame, Compositor, CompositorDesc, Context, DisplayEncoding, Error};

/// The most calls of one compositor in a frame.
const CALLS: u32 = 4;

/// They are kept until this is dropped, since a frame in flight may be using any of them.
pub struct Compositors {
    context: Context,
    made: Vec<(CompositorDesc, Compositor)>,
}

impl Compositors {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), made: Vec::new() }
    }

    /// # Safety
    /// The conditions of [`Compositor::record`] hold.
    pub unsafe fn record(
        &mut self,
        commands: vk::CommandBuffer,
        frame: &ComposeFrame,
        encoding: DisplayEncoding,
        premultiplied_ui: bool,
    ) -> Result<(), Error> {
        let desc = CompositorDesc::new(frame.output.rect.size, frame.output.format).factor(CALLS);
        let desc = desc.encoding(encoding).premultiplied_ui(premultiplied_ui);
        let known = self.made.iter().position(|(own, _)| *own == desc);
        let place = known.unwrap_or(self.made.len());
        if known.is_none() {
            self.made.push((desc, Compositor::new(&self.context, &desc)?));
        }
        // SAFETY: The caller vouches for the command buffer and the images.
        unsafe { self.made[place].1.record(commands, frame) }
    }
}
