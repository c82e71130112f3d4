//! The frame generator in one mode as a type of its own, which the conformance suite takes for an effect.

use super::modes::*;
use super::*;

const MODES: [Mode; 4] = [PERFORMANCE, COLOR_ONLY, AHEAD, COLOR_ONLY_AHEAD];
pub type Performance = InMode<0>;
pub type ColorOnly = InMode<1>;
pub type Ahead = InMode<2>;
pub type ColorOnlyAhead = InMode<3>;

pub struct InMode<const M: usize>(FrameGenerator);

impl<const M: usize> InMode<M> {
    pub const MODE: Mode = MODES[M];
}

/// The calls of one frame, of which either may be left out. `I` is the type of their images.
#[derive(Clone, Copy)]
pub struct Calls<const M: usize, I> {
    pub prepare: Option<PrepareFrame<I>>,
    pub generate: Option<GenerateFrame<I>>,
}

impl<const M: usize, I> Calls<M, I> {
    pub fn generated(&mut self) -> &mut GenerateFrame<I> {
        self.generate.as_mut().unwrap()
    }
}

impl<const M: usize> Effect for InMode<M> {
    type Desc = FrameGeneratorDesc;

    fn query(context: &Context, desc: &Self::Desc) -> Result<Support, Error> {
        FrameGenerator::query(context, desc)
    }
    fn new(context: &Context, desc: &Self::Desc) -> Result<Self, Error> {
        FrameGenerator::new(context, desc).map(Self)
    }
    fn resize(&mut self, desc: &Self::Desc) -> Result<(), Error> {
        self.0.resize(desc)
    }
    fn retire(self) {
        self.0.retire();
    }
    fn support(&self) -> Support {
        self.0.support()
    }
    fn passes(&self) -> Result<Vec<PassReport>, Error> {
        self.0.passes()
    }
    fn formats(desc: &Self::Desc) -> [Format; 2] {
        FrameGenerator::formats(desc)
    }
}

impl<const M: usize> Upload for Calls<M, Picture> {
    type Frame = Calls<M, Image>;

    fn upload<E: Effect>(&self, rig: &mut Rig<E>) -> Self::Frame {
        let prepare = self.prepare.as_ref().map(|frame| frame.upload(rig));
        Calls { prepare, generate: self.generate.as_ref().map(|frame| frame.upload(rig)) }
    }
}

impl<const M: usize> Frame for Calls<M, Image> {
    type Effect = InMode<M>;

    unsafe fn record(&self, effect: &mut InMode<M>, commands: vk::CommandBuffer) -> Result<(), Error> {
        // SAFETY: The caller keeps the contracts of both calls.
        unsafe {
            self.prepare.iter().try_for_each(|frame| frame.record(&mut effect.0, commands))?;
            self.generate.iter().try_for_each(|frame| frame.record(&mut effect.0, commands))
        }
    }
}

impl<const M: usize> Playable for InMode<M> {
    type Pictures = Calls<M, Picture>;
    const SIZES: [[u32; 2]; 2] = FrameGenerator::SIZES;

    fn desc(render: [u32; 2], display: [u32; 2], conventions: &Conventions) -> FrameGeneratorDesc {
        let mut desc = FrameGenerator::desc(if Self::MODE.color_only { [0; 2] } else { render }, display, conventions);
        Self::MODE.apply(&mut desc);
        desc
    }

    fn render(run: &crate::run::Run<Self>, scene: Scene) -> Self::Pictures {
        let Then(prepare, mut generate) = next_pictures(run, scene);
        generate.time = Self::MODE.halfway();
        Calls { prepare: (!Self::MODE.color_only).then_some(prepare), generate: Some(generate) }
    }

    fn outputs(calls: &Uploaded<Self>) -> Vec<Image> {
        calls.generate.iter().map(|frame| frame.output).collect()
    }
}
