//! The images that the engine renders into, and the submission of frame generation. The game's thread owns all this.

use super::batch::{Batch, engine_waits, semaphore};
use super::desc::{Frame, Role, SurfaceDesc, UiMode};
use super::direct::DirectImage;
use super::generator::Generator;
use super::platform::{Platform, sharing_families};
use super::predictions::{Prediction, Predictor};
use crate::device::Owned;
use crate::error::Result;
use crate::runner::{GpuResource, Kept};
use crate::{Error, GenerateFrame, GenerationView, Image, ImageState, Stage, Ui, UiPair};
use ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage, PipelineStageFlags as Stages,
};
use gpu_allocator::MemoryLocation;
use upframe_core::internal::check;
use upframe_core::internal::pacing::{SLOTS, Submission};

/// The state of an image that the CPU has seen the GPU finish with. A barrier from it lets a tiler overlap its passes.
const UNUSED: ImageState = ImageState::new(Layout::UNDEFINED, Stages::TOP_OF_PIPE, Access::empty());
/// The state before a release of ownership, which follows all of generation.
const BEFORE_RELEASE: ImageState = ImageState { stages: Stages::ALL_COMMANDS, ..ImageState::SAMPLED };
/// The state after a release of ownership. The queue that gives an image away has nothing that waits for it.
const RELEASED: ImageState = ImageState::new(Layout::SHADER_READ_ONLY_OPTIMAL, Stages::BOTTOM_OF_PIPE, Access::empty());

/// One rendered frame, on its way to the pacing thread.
pub(super) struct SubmittedFrame {
    pub index: u64,
    pub submission: Submission,
    pub pictures: Pictures,
    pub hdr_metadata: Option<vk::HdrMetadataEXT<'static>>,
}

/// One frame's pictures.
pub(super) struct Pictures {
    /// The generated ones in the order of showing, and then the rendered one.
    pub images: Vec<Image>,
    /// The time that each generated one shows.
    pub times: Vec<f32>,
    pub ui: Ui,
    /// Signalled when all but the predicted ones are ready.
    pub fence: vk::Fence,
    /// Likewise, if they are composed on another queue than the one that finishes them.
    pub semaphore: Option<vk::Semaphore>,
    /// The queue families from which and to which the interpolated ones have been released.
    pub released: Option<[u32; 2]>,
    /// What makes the predicted ones ready.
    pub prediction: Option<Prediction>,
    /// The index of the driver's image, if the engine has drawn straight into one. There is then nothing to compose,
    /// and that image's semaphore is signalled when it is ready.
    pub direct: Option<u32>,
}

impl Pictures {
    /// Pictures that need nothing but the signal of `fence`.
    fn plain(images: Vec<Image>, fence: vk::Fence) -> Self {
        let times = Vec::new();
        Self { images, times, ui: Ui::None, fence, semaphore: None, released: None, prediction: None, direct: None }
    }
}

/// The pictures to generate for one frame.
pub(super) struct Request {
    pub times: Vec<f32>,
    /// Whether they follow the rendered one.
    pub predicts: bool,
    pub debug_view: Option<GenerationView>,
}

/// What the engine renders one frame into.
#[derive(Clone, Copy)]
struct Targets {
    color: Image,
    ui: Option<Image>,
}

impl Targets {
    fn pair(&self) -> Option<UiPair> {
        self.ui.map(|with_ui| UiPair { with_ui, without_ui: self.color })
    }
}

/// What one frame holds from its submission until its pictures have been composed.
struct Slot {
    generated: Vec<Image>,
    /// A copy of the rendered picture, if a transfer on another queue is to read that while the next frame's generation
    /// samples it. No layout would suit both.
    copy: Option<Image>,
    on_engine_queue: Batch,
    on_compute_queue: Option<Batch>,
    predictor: Option<Predictor>,
    rendered: Owned<vk::Semaphore>,
    ready: Owned<vk::Semaphore>,
    /// What a capture uses in `on_engine_queue`.
    captured: Option<Kept>,
}

impl Slot {
    fn new(platform: &Platform, generated: Vec<Image>, copy: Option<Image>, predicts: bool) -> Result<Self> {
        let Platform { engine, generation, .. } = platform;
        let on_compute_queue = (!generation.queue.is(&engine.queue)).then(|| Batch::new(generation, "generation"));
        Ok(Self {
            generated,
            copy,
            on_engine_queue: Batch::new(engine, "end of frame")?,
            on_compute_queue: on_compute_queue.transpose()?,
            predictor: predicts.then(|| Predictor::new(platform)).transpose()?,
            rendered: semaphore(platform.device(), "rendered")?,
            ready: semaphore(platform.device(), "generated")?,
            captured: None,
        })
    }
}

/// The engine gets no views, because its effects would keep framebuffers of them past the next `configure`.
fn lend(image: Image) -> Image {
    Image::new(image.handle, image.format, image.size, UNUSED).with_final_state(ImageState::SAMPLED)
}

/// It may be dropped only when the queues are idle.
pub(super) struct FrameRing {
    targets: Vec<Targets>,
    slots: Vec<Slot>,
    _memory: Vec<GpuResource>,
    hud_less: bool,
    /// How many frames have been submitted.
    pub serial: u64,
    /// The index of the latest, unless it was direct and so cannot be read again.
    latest: Option<u64>,
    /// Whether the latest has predicted pictures.
    pub predicted: bool,
}

impl FrameRing {
    /// Without a generator, the caller supplies the generated pictures, in images like those of the rendered ones.
    pub fn new(platform: &Platform, desc: &SurfaceDesc, size: [u32; 2], generator: Option<&Generator>) -> Result<Self> {
        let mut memory = Vec::new();
        let flags = match desc.role {
            Role::Proxy { is_mutable: true, .. } => vk::ImageCreateFlags::MUTABLE_FORMAT,
            _ => vk::ImageCreateFlags::empty(),
        };
        let mut make = |name, format, usage: Usage, families: &[u32], state| -> Result<Image> {
            let usage = usage | Usage::SAMPLED;
            let shape = (size, format, 1);
            let resource = GpuResource::unbound_image(platform.device(), name, shape, usage, families, flags)?;
            let resource = resource.allocate(&platform.engine.context, name, MemoryLocation::GpuOnly)?;
            let image = Image::new(resource.image().unwrap_or_default(), format, size, state);
            let image = image.with_view(resource.whole_view().unwrap_or_default());
            memory.push(resource);
            Ok(image)
        };
        let [engine, generation, composition] =
            [&platform.engine, &platform.generation, &platform.composition].map(|it| &it.queue);
        // A frame is composed while the next is generated from it, so no one family can own it.
        let color_families = sharing_families(&[engine, generation, composition]);
        let ui_families = sharing_families(&[engine, composition]);
        // Composition always draws, and a generator that draws reads colour in no dispatch. On a tiler, a barrier that
        // named the compute stage would make the next frame's vertex work wait too.
        let drawn_from = ImageState::SAMPLED_FRAGMENT;
        let color_state = match generator.map(|generator| generator.effect.support().path.stage) {
            Some(Stage::Fragment) => drawn_from,
            Some(_) => ImageState::SAMPLED,
            None => ImageState::TRANSFER_SRC,
        };
        let ui = match desc.ui {
            UiMode::Image { format, .. } => Some((format, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST)),
            UiMode::Found => Some((desc.color_format, desc.usage | Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST)),
            UiMode::None | UiMode::Callback(_) => None,
        };

        // Extracting the UI from a HUD-less picture also reads the frame before the one being shown.
        let hud_less = matches!(desc.ui, UiMode::Found);
        let copies_generated = platform.copies && generator.is_some();
        if copies_generated && generator.is_some_and(|generator| generator.desc.output_format != desc.color_format) {
            let problem = "frames cannot be generated in the surface's format, so the present queue needs graphics";
            return Err(Error::Unsupported(problem.into()));
        }
        let sharers = if copies_generated { &[] } else { &color_families[..] };
        let mut targets = Vec::new();
        for _ in 0..SLOTS + u64::from(hud_less) {
            let color = make("rendered frame", desc.color_format, desc.usage, sharers, color_state)?;
            let ui = ui.map(|(format, usage)| make("UI", format, usage, &ui_families, drawn_from)).transpose()?;
            targets.push(Targets { color, ui });
        }
        let mut slots = Vec::new();
        for _ in 0..SLOTS {
            let copy = || make("shown frame", desc.color_format, desc.usage, &color_families, ImageState::TRANSFER_SRC);
            let copy = copies_generated.then(copy).transpose()?;
            let generated = |_| match generator.filter(|_| !platform.copies) {
                Some(Generator { desc, effect }) => {
                    make("generated frame", desc.output_format, effect.support().output_usage, &[], drawn_from)
                }
                None => {
                    let usage =
                        generator.map_or(desc.usage, |it| it.effect.support().output_usage | Usage::TRANSFER_SRC);
                    make("generated frame", desc.color_format, usage, &color_families, ImageState::TRANSFER_SRC)
                }
            };
            let generated = (1..desc.max_factor).map(generated).collect::<Result<_>>()?;
            slots.push(Slot::new(platform, generated, copy, desc.extrapolation)?);
        }
        Ok(Self { targets, slots, _memory: memory, hud_less, serial: 0, latest: None, predicted: false })
    }

    /// The colour images, and the UI images.
    pub fn images(&self) -> [Vec<vk::Image>; 2] {
        let ui = self.targets.iter().filter_map(|targets| targets.ui.map(|image| image.handle));
        [self.targets.iter().map(|targets| targets.color.handle).collect(), ui.collect()]
    }

    /// Which of the targets the next frame uses.
    fn place(&self) -> usize {
        (self.serial % self.targets.len() as u64) as usize
    }

    /// The next frame, which is drawn into `direct` if that is given.
    pub fn next_frame(&self, index: u64, direct: Option<DirectImage>) -> Frame {
        let (slot, Targets { color, ui }) = match direct {
            Some(direct) => (self.targets.len() + direct.index as usize, Targets { color: direct.image, ui: None }),
            None => (self.place(), self.targets[self.place()]),
        };
        Frame {
            index,
            slot,
            color: lend(color),
            ui: ui.map(lend),
            direct: direct.is_some(),
            reset: false,
            delta_ms: 1000.0 / 60.0,
        }
    }

    /// The images into which the caller may put the next frame's generated pictures.
    pub fn next_supplied(&self) -> impl Iterator<Item = Image> {
        self.slots[(self.serial % SLOTS) as usize].generated.iter().copied().map(lend)
    }

    /// Whether the frame before `index` is at hand to generate from.
    pub fn follows(&self, index: u64) -> bool {
        self.latest.is_some_and(|latest| latest + 1 == index)
    }

    /// Refuses a frame that is not as [`Self::next_frame`] made it, but for its states.
    pub fn check(&self, frame: &Frame, direct: Option<DirectImage>) -> Result<()> {
        let handles = |frame: &Frame| (frame.color.handle, frame.ui.map(|image| image.handle));
        if handles(frame) != handles(&self.next_frame(frame.index, direct)) {
            return Err(Error::Misuse("the frame's images were replaced; render into those that `acquire` gave"));
        }
        for (name, image) in [("color", Some(frame.color)), ("ui", frame.ui)] {
            if image.is_some_and(|image| [Layout::UNDEFINED, Layout::PREINITIALIZED].contains(&image.after.layout)) {
                return Err(check::refusal(name, "cannot be left in an undefined layout").into());
            }
        }
        Ok(())
    }

    /// Submits what makes the pictures of a frame, right behind the engine's own work.
    ///
    /// # Safety
    /// The conditions of [`Swapchain::present`](super::Swapchain::present) hold. The frame has passed [`Self::check`],
    /// and has been prepared if anything is to be generated from depth and motion. A request to predict needs a ring
    /// that was made with `extrapolation`.
    pub unsafe fn submit(
        &mut self,
        platform: &Platform,
        generator: &mut Generator,
        frame: &Frame,
        wait: &[vk::Semaphore],
        request: Request,
    ) -> Result<Pictures> {
        let place = self.place();
        let targets = self.targets[place];
        let before = self.targets[(place + self.targets.len() - 1) % self.targets.len()];
        let follows = self.follows(frame.index);
        let previous_pair = before.pair().filter(|_| follows);
        let slot = &mut self.slots[(self.serial % SLOTS) as usize];
        let ui = match (targets.pair(), targets.ui) {
            (Some(current), _) if self.hud_less => Ui::Found { current, previous: previous_pair },
            (_, image) => image.map_or(Ui::None, Ui::Image),
        };
        let Request { times, predicts, debug_view } = request;
        let generated = &slot.generated[..times.len()];
        let Platform { engine, generation, composition, .. } = platform;
        let generates_apart = !times.is_empty() && !generation.queue.is(&engine.queue);
        let last_queue = if generates_apart && !predicts { &generation.queue } else { &engine.queue };
        let families = [generation.queue.family(), composition.queue.family()];
        let released = Some(families).filter(|_| families[0] != families[1] && !platform.copies);
        let semaphore = (!last_queue.is(&composition.queue)).then_some(slot.ready.raw);
        let rendered = generates_apart.then_some(slot.rendered.raw);
        let generate = |generator: &mut Generator, batch: &Batch| -> Result<()> {
            for (&time, &image) in times.iter().zip(generated) {
                let after = if released.is_some() { BEFORE_RELEASE } else { image.after };
                let output = Image { before: UNUSED, after, ..image };
                let mut picture = GenerateFrame::new(frame.index, before.color, targets.color, output);
                picture.time = time;
                picture.debug_view = debug_view;
                // SAFETY: The batch is recording, and follows the frame's own work. The slot's earlier frame has been
                // shown, and every frame but the latest has been generated, as `frames_ahead` says.
                unsafe {
                    generator.effect.generate(batch.commands, &picture)?;
                    if released.is_some() {
                        batch.barrier(image.handle, [BEFORE_RELEASE, RELEASED], released);
                    }
                }
            }
            Ok(())
        };

        // If generation has a queue of its own, a semaphore orders its reads.
        let read_here = slot.on_compute_queue.is_some().then_some(ImageState::SAMPLED_FRAGMENT);
        let mut batch = &mut slot.on_engine_queue;
        let mut waits = engine_waits(wait);
        let mut prediction = None;
        batch.begin()?;
        // SAFETY: The caller vouches for the images and the semaphores. The slot's earlier frame has been shown, so
        // its semaphores are free and its prediction has been submitted.
        unsafe {
            for (left, own) in [(frame.color, targets.color)].into_iter().chain(frame.ui.zip(targets.ui)) {
                batch.barrier(own.handle, [left.after, read_here.unwrap_or(own.before)], None);
            }
            #[cfg(feature = "capture")]
            {
                slot.captured = generator.effect.0.save_presented(batch.commands, (frame, follows), targets.color, ui);
            }
            if let Some(predictor) = slot.predictor.as_mut().filter(|_| predicts) {
                batch.submit(&waits, &Vec::from_iter(semaphore.into_iter().chain(rendered)))?;
                predictor.generation.begin()?;
                generate(generator, &predictor.generation)?;
                prediction = Some(predictor.finish(rendered, generated, released)?);
            } else {
                if let Some((compute, rendered)) = slot.on_compute_queue.as_mut().zip(rendered) {
                    batch.submit(&waits, &[rendered])?;
                    waits = vec![(rendered, Stages::ALL_COMMANDS)];
                    batch = compute;
                    batch.begin()?;
                }
                generate(generator, batch)?;
                slot.copy.inspect(|copy| batch.copy(&targets.color, &Image { before: UNUSED, ..*copy }));
                batch.submit(&waits, semaphore.as_slice())?;
            }
        }
        #[cfg(feature = "capture")]
        generator.effect.0.close_presented();
        self.serial += 1;
        self.latest = Some(frame.index);
        self.predicted = predicts;
        let images = generated.iter().copied().chain([slot.copy.unwrap_or(targets.color)]).collect();
        let released = released.filter(|_| !predicts);
        Ok(Pictures { images, times, ui, fence: batch.fence.raw, semaphore, released, prediction, direct: None })
    }

    /// Submits what makes a frame and its supplied pictures ready to be copied, right behind the engine's own work.
    ///
    /// # Safety
    /// The frame has passed [`Self::check`], and `supplied` are the first of [`Self::next_supplied`]. Work has been
    /// submitted to the engine's queue that leaves them all in their `after` states.
    pub unsafe fn submit_supplied(
        &mut self,
        platform: &Platform,
        frame: &Frame,
        supplied: &[Image],
    ) -> Result<Pictures> {
        let color = self.targets[self.place()].color;
        let slot = &mut self.slots[(self.serial % SLOTS) as usize];
        let images: Vec<_> = slot.generated.iter().copied().take(supplied.len()).chain([color]).collect();
        let semaphore = (!platform.shares_queue()).then_some(slot.ready.raw);
        let batch = &mut slot.on_engine_queue;
        batch.begin()?;
        // SAFETY: The caller vouches for the images. The slot's earlier frame has been shown, so its semaphore is free.
        unsafe {
            for (left, own) in supplied.iter().chain([&frame.color]).zip(&images) {
                batch.barrier(own.handle, [left.after, own.before], None);
            }
            batch.submit(&[], semaphore.as_slice())?;
        }
        self.serial += 1;
        Ok(Pictures { semaphore, ..Pictures::plain(images, batch.fence.raw) })
    }

    /// Submits what makes a direct frame ready to present, right behind the engine's own work.
    ///
    /// # Safety
    /// The conditions of [`Swapchain::present`](super::Swapchain::present) hold, and the frame has passed
    /// [`Self::check`] with this image.
    pub unsafe fn submit_direct(
        &mut self,
        frame: &Frame,
        direct: DirectImage,
        wait: &[vk::Semaphore],
    ) -> Result<Pictures> {
        let Slot { on_engine_queue: batch, captured, .. } = &mut self.slots[(self.serial % SLOTS) as usize];
        batch.begin()?;
        *captured = None;
        // SAFETY: The caller vouches for the image and `wait`. The display has released the image, so its previous
        // present has finished with its semaphore.
        unsafe {
            batch.barrier(direct.image.handle, [frame.color.after, ImageState::PRESENT], None);
            batch.submit(&engine_waits(wait), &[direct.finished])?;
        }
        self.serial += 1;
        self.latest = None;
        self.predicted = false;
        Ok(Pictures { direct: Some(direct.index), ..Pictures::plain(vec![direct.image], batch.fence.raw) })
    }
}
