//! The compositor's one pass, in a variant for each kind of UI.

use super::{ComposeFrame, CompositorDesc, Ui, UiPair};
use crate::display::check_rings;
use crate::graph::{Graph, Pass, PassId, Plan, View, shader_struct};
use crate::{CallerImage, DisplayEncoding, ImageInfo, InputError, Texels};
use bytemuck::Zeroable;

shader_struct! {
    /// `shaders-hlsl/compose/compose.hlsl` says what each means.
    struct Composition {
        color_origin: [u32; 2],
        ui_origin: [u32; 2],
        without_ui_origin: [u32; 2],
        previous_with_ui_origin: [u32; 2],
        previous_without_ui_origin: [u32; 2],
        output_origin: [f32; 2],
        size: [f32; 2],
        color_to_ui: i32,
        ui_to_output: i32,
        marker_width: f32,
        marker_level: f32,
        generated: f32,
        odd: f32,
        quarter_turns: u32,
    }
}

/// A part of the screen's width.
const MARKER_WIDTH: f32 = 1.0 / 64.0;
/// About 200 nits, so that a marker does not dazzle.
const PQ_WHITE: f32 = 0.58;

impl Composition {
    fn copy(color: ImageInfo, output: ImageInfo) -> Self {
        Self {
            color_origin: color.rect.origin,
            output_origin: output.rect.origin.map(|offset| offset as f32),
            size: output.rect.size.map(|side| side as f32),
            ..Self::zeroed()
        }
    }
}

fn pass(name: &'static str, color: View, output: View) -> Pass {
    Pass::new(name, "compose/compose").push::<Composition>().read("color", color).write("output", output)
}

/// Refuses a format that cannot hold a UI image.
#[doc(hidden)]
pub fn check_ui(
    encoding: DisplayEncoding,
    input: &'static str,
    texels: Texels,
    channels: u32,
) -> Result<(), InputError> {
    // A UI for scRGB may well stay between 0 and 1.
    if encoding != DisplayEncoding::ScRgb || texels == Texels::Integer {
        encoding.check(input, texels)?;
    }
    if channels < 4 { Err(InputError::image(input, "has no alpha channel")) } else { Ok(()) }
}

/// Turns shown frames into plans.
#[doc(hidden)]
pub struct Planner<F> {
    desc: CompositorDesc<F>,
    color: View,
    ui: View,
    /// With and without UI, of the current frame and then of the previous one.
    pairs: [View; 4],
    output: View,
    plain: PassId,
    blend: PassId,
    find: PassId,
    odd: bool,
}

impl<F: Copy> Planner<F> {
    /// `output` describes the descriptor's output format.
    pub fn new(desc: &CompositorDesc<F>, output: Texels) -> Result<(Self, Graph), InputError> {
        InputError::check_size("display_size", desc.display_size)?;
        check_rings(desc.factor, desc.frames_ahead)?;
        desc.encoding.check("output_format", output)?;
        let mut graph = Graph::new("compose");
        graph.plans_per_frame = desc.factor;
        graph.option("premultiplied", desc.premultiplied_ui);
        let [color, ui] = ["color", "ui"].map(|name| graph.input(name));
        let names = ["with_ui", "without_ui", "previous_with_ui", "previous_without_ui"];
        let pairs = names.map(|name| graph.input(name));
        let output = graph.output("output");
        let plain = graph.add(pass("compose", color, output));
        let blend = graph.add(pass("blend UI", color, output).read("ui", ui));
        let reads = names.into_iter().zip(pairs);
        let find = graph.add(reads.fold(pass("find UI", color, output), |pass, (name, view)| pass.read(name, view)));
        Ok((Self { desc: *desc, color, ui, pairs, output, plain, blend, find, odd: false }, graph))
    }

    fn check_color(&self, input: &'static str, image: ImageInfo) -> Result<ImageInfo, InputError> {
        image.check_sized(input, self.desc.display_size)?;
        self.desc.encoding.check(input, image.texels).map(|()| image)
    }

    /// Binds the four images of found UI, and returns what is known of them.
    fn bind_pairs<I: CallerImage + Copy>(
        &self,
        plan: &mut Plan<I>,
        current: UiPair<I>,
        previous: UiPair<I>,
    ) -> Result<[ImageInfo; 4], InputError> {
        let images = [current.with_ui, current.without_ui, previous.with_ui, previous.without_ui];
        let names = ["with_ui", "without_ui", "previous.with_ui", "previous.without_ui"];
        for ((image, name), view) in images.into_iter().zip(names).zip(self.pairs) {
            if self.check_color(name, image.info())?.texels != current.with_ui.info().texels {
                return Err(InputError::image(name, "does not have the format of `with_ui`"));
            }
            plan.bind(view, image);
        }
        Ok(images.map(|image| image.info()))
    }

    /// Checks a frame and plans it. Nothing changes until [`Self::recorded`].
    pub fn plan<I: CallerImage + Copy>(&self, frame: &ComposeFrame<I>) -> Result<Plan<I>, InputError> {
        let CompositorDesc { display_size, encoding, .. } = self.desc;
        let color = self.check_color("color", frame.color.info())?;
        let (output, turns, [width, height]) = (frame.output.info(), frame.quarter_turns, display_size);
        InputError::check_value("quarter_turns", turns as f32, turns < 4, "0 to 3")?;
        output.check_sized("output", if turns % 2 == 1 { [height, width] } else { display_size })?;
        encoding.check("output", output.texels)?;
        let mut constants = Composition::copy(color, output);
        let mut plan = Plan::<I>::default();
        plan.bind(self.color, frame.color);
        plan.bind(self.output, frame.output);
        let (pass, ui) = match frame.ui {
            Ui::None => (self.plain, color),
            Ui::Image(image) => {
                let ui = image.info();
                ui.check_sized("ui", display_size)?;
                check_ui(encoding, "ui", ui.texels, ui.channels)?;
                plan.bind(self.ui, image);
                (self.blend, ui)
            }
            Ui::Found { current, previous } => {
                let [with_ui, others @ ..] = self.bind_pairs(&mut plan, current, previous.unwrap_or(current))?;
                [
                    constants.without_ui_origin,
                    constants.previous_with_ui_origin,
                    constants.previous_without_ui_origin,
                ] = others.map(|image| image.rect.origin);
                (self.find, with_ui)
            }
        };
        let linear = |image: ImageInfo| i32::from(encoding == DisplayEncoding::Srgb && image.texels == Texels::Srgb);
        let width = (output.rect.size[0] as f32 * MARKER_WIDTH).ceil();
        plan.run(pass, output.rect).push(&Composition {
            ui_origin: ui.rect.origin,
            color_to_ui: linear(ui) - linear(color),
            ui_to_output: linear(output) - linear(ui),
            marker_width: if frame.tear_lines { width } else { 0.0 },
            marker_level: if encoding == DisplayEncoding::Pq { PQ_WHITE } else { 1.0 },
            generated: f32::from(frame.generated),
            odd: f32::from(self.odd),
            quarter_turns: turns,
            ..constants
        });
        Ok(plan)
    }

    /// Notes that a plan has been recorded.
    pub fn recorded(&mut self) {
        self.odd = !self.odd;
    }
}

/// Plans copies of a UI image.
#[doc(hidden)]
pub struct Copier {
    size: [u32; 2],
    ui: View,
    copy: View,
    pass: PassId,
}

impl Copier {
    /// `texels` and `channels` describe the descriptor's `ui_copy_format`.
    pub fn new<F>(desc: &CompositorDesc<F>, texels: Texels, channels: u32) -> Result<(Self, Graph), InputError> {
        check_ui(desc.encoding, "ui_copy_format", texels, channels)?;
        let mut graph = Graph::new("copy UI");
        graph.option("premultiplied", false);
        let (ui, copy) = (graph.input("ui"), graph.output("copy"));
        let pass = graph.add(pass("copy UI", ui, copy));
        Ok((Self { size: desc.display_size, ui, copy, pass }, graph))
    }

    pub fn plan<I: CallerImage + Copy>(&self, ui: I, copy: I) -> Result<Plan<I>, InputError> {
        ui.info().check_sized("ui", self.size)?;
        let mut plan = Plan::<I>::default();
        plan.bind(self.ui, ui);
        plan.bind(self.copy, copy);
        plan.run(self.pass, copy.info().rect).push(&Composition::copy(ui.info(), copy.info()));
        Ok(plan)
    }
}
