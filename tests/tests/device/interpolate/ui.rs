//! Text over a moving scene, in each way of giving the user interface.

use super::scenes::{DISPLAY, busy, finished};
use super::{Run, desc_with, psnr, worst};
use ash::vk::{self, Format, ImageLayout as Layout};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::check::{STEP, at_least, at_most, mean};
use upframe_tests::{Place, context, context_with, on_device};
use upframe_vk::{ComposeFrame, Compositor, CompositorDesc, Error, Image, ImageState, Stage, Ui, UiPair};

const FORMAT: Format = Format::R8G8B8A8_UNORM;
/// "HP 97" in letters of 3x5, whose strokes are a pixel wide.
const TEXT: [&str; 5] =
    ["#.#.###...###.###", "#.#.#.#...#.#...#", "###.###...###...#", "#.#.#.......#..#.", "#.#.#.....###..#."];
/// Where the card's edge passes behind it.
const TEXT_AT: [usize; 2] = [30, 28];
const PANEL: [u32; 4] = [64, 8, 20, 12];
const INK: [f32; 3] = [1.0, 1.0, 0.2];

fn is_ink(x: usize, y: usize) -> bool {
    let row = TEXT.get(y.wrapping_sub(TEXT_AT[1]));
    row.and_then(|row| row.as_bytes().get(x.wrapping_sub(TEXT_AT[0]))) == Some(&b'#')
}

/// The text, and a panel that lets 60% through.
fn layer(premultiplied: bool) -> Picture {
    Picture::from_fn(DISPLAY, |x, y| {
        let panel = upframe_tests::scene::inside([x as f32, y as f32], PANEL);
        let (color, alpha) = if is_ink(x, y) { (INK, 1.0) } else { ([0.0, 0.5, 1.0], if panel { 0.4 } else { 0.0 }) };
        let [red, green, blue] = color.map(|value| if premultiplied { value * alpha } else { value });
        [red, green, blue, alpha]
    })
}

fn with_ui(scene: &Picture) -> Picture {
    let layer = layer(true);
    Picture::from_fn(DISPLAY, |x, y| {
        let over = layer.pixel(x, y);
        [0, 1, 2].map(|channel| over[channel] + scene.pixel(x, y)[channel] * (1.0 - over[3]))
    })
}

/// Every stroke is exact, and the scene has moved on right up to it.
fn text_is_unharmed(shown: &Picture) {
    let inked = |x, y| if is_ink(x, y) { INK } else { [0, 1, 2].map(|channel| shown.pixel(x, y)[channel]) };
    at_most("the strokes", worst(shown, &Picture::from_fn(DISPLAY, inked)), STEP / 2.0);
    let (truth, around) = (with_ui(&finished(&busy, 1.5, DISPLAY)), [20, 24, 40, 14]);
    at_least("around them, dB", psnr(&shown.crop(around), &truth.crop(around)), 28.0);
}

/// A generated frame without UI, and a compositor for it.
struct Screen {
    run: Run,
    compositor: Compositor,
    generated: Picture,
    format: Format,
}

impl Screen {
    fn new(gpu: &Gpu) -> Self {
        let mut run = Run::new(gpu, desc_with(|desc| (desc.color_format, desc.output_format) = (FORMAT, FORMAT)));
        let generated = run.halfway(&busy);
        run.place = Place { room: Some(([110, 80], 2)), origin: [3, 2], layer: 1 };
        let compositor = Compositor::new(&context(gpu), &CompositorDesc::new(DISPLAY, FORMAT)).unwrap();
        Self { run, compositor, generated, format: FORMAT }
    }

    fn frame(&mut self, ui: Ui) -> ComposeFrame {
        let output = (self.format, self.compositor.support().output_usage);
        let output = self.run.images.put("shown", &Picture::new(DISPLAY, 4), output, self.run.place);
        let mut frame = ComposeFrame::new(self.run.put("generated", &self.generated, FORMAT), output);
        frame.ui = ui;
        frame
    }

    fn show(&mut self, frame: &ComposeFrame) -> Result<Picture, Error> {
        // SAFETY: the images rest in the state described, and `submit` waits.
        self.run.gpu.submit(|commands| unsafe { self.compositor.record(commands, frame) }).unwrap()?;
        Ok(self.run.images.get(&frame.output))
    }

    fn show_with(&mut self, ui: Ui) -> Picture {
        let frame = self.frame(ui);
        self.show(&frame).unwrap()
    }

    fn copy(&mut self, ui: &Image) -> Result<Image, Error> {
        // SAFETY: as above.
        self.run.gpu.submit(|commands| unsafe { self.compositor.copy_ui(commands, ui) }).unwrap()
    }
}

#[test]
fn a_ui_image_is_blended_straight_or_premultiplied_and_its_copy_outlives_it() {
    on_device(|gpu| {
        let mut screen = Screen::new(gpu);
        let expected = with_ui(&screen.generated);
        for (premultiplied, stage, format) in
            [(false, Stage::Compute, FORMAT), (true, Stage::Fragment, Format::B8G8R8A8_SRGB)]
        {
            let mut desc = CompositorDesc::new(DISPLAY, format);
            (desc.premultiplied_ui, desc.ui_copy_format, desc.frames_ahead) = (premultiplied, Some(FORMAT), 1);
            let context = context_with(gpu, |desc| desc.stage = Some(stage));
            (screen.compositor, screen.format) = (Compositor::new(&context, &desc).unwrap(), format);
            assert_eq!(Compositor::query(&context, &desc).unwrap().memory.total(), context.memory_bytes());

            let ui = screen.run.put("ui", &layer(premultiplied), FORMAT);
            let direct = screen.show_with(Ui::Image(ui));
            at_most("against a blend on the processor", worst(&direct, &expected), 1.5 * STEP);
            text_is_unharmed(&direct);

            let copy = screen.copy(&ui).unwrap();
            let reused = screen.run.put("ui", &Picture::new(DISPLAY, 4), FORMAT);
            let next_copy = screen.copy(&reused).unwrap();
            at_most("the copy", worst(&screen.show_with(Ui::Image(copy)), &direct), 0.0);
            at_most("the next copy", worst(&screen.show_with(Ui::Image(next_copy)), &screen.generated), STEP);
            let other = screen.run.put("ui", &layer(false), upframe_tests::HDR);
            assert!(screen.copy(&other).unwrap_err().to_string().contains("ui_copy_format"));
        }
    });
}

#[test]
fn ui_is_found_from_a_frame_without_it_even_where_it_matches_the_scene() {
    on_device(|gpu| {
        let mut screen = Screen::new(gpu);
        let [earlier, mut later] = [1.0, 2.0].map(|time| finished(&busy, time, DISPLAY));
        // Something of the ink's own colour is behind the first stroke.
        later.data[3 * (TEXT_AT[1] * later.width + TEXT_AT[0])..][..3].copy_from_slice(&INK);
        let mut pair = |names: [&'static str; 2], scene: &Picture| UiPair {
            with_ui: screen.run.put(names[0], &with_ui(scene), FORMAT),
            without_ui: screen.run.put(names[1], scene, FORMAT),
        };
        let (previous, current) = (pair(["earlier with", "earlier"], &earlier), pair(["later with", "later"], &later));
        let shown = screen.show_with(Ui::Found { current, previous: Some(previous) });
        text_is_unharmed(&shown);
        at_most("the panel stays still", worst(&shown.crop(PANEL), &with_ui(&later).crop(PANEL)), STEP);

        let alone = screen.show_with(Ui::Found { current, previous: None });
        let differing = alone.pixels().zip(shown.pixels()).filter(|(alone, shown)| alone != shown).count();
        at_most("pixels that only the previous pair finds", (differing as f64 - 1.0).abs(), 0.0);
    });
}

#[test]
fn a_callback_draws_on_the_shown_frame_and_its_panic_is_an_error() {
    on_device(|gpu| {
        let mut screen = Screen::new(gpu);
        let ink = screen.run.put("ink", &Picture::from_fn([1, 1], |_, _| INK), FORMAT);
        let mut frame = screen.frame(Ui::None);
        frame.output.after = ImageState::TRANSFER_DST;
        let Screen { run, compositor, .. } = &mut screen;
        let draw = |commands, target: &Image| {
            let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
            let offset = |[x, y]: [u32; 2]| vk::Offset3D { x: x as i32, y: y as i32, z: 0 };
            let pixels = (0..DISPLAY[1]).flat_map(|y| (0..DISPLAY[0]).map(move |x| [x, y]));
            let stroke = |at: [u32; 2]| vk::ImageCopy {
                src_subresource: layers.base_array_layer(ink.layer),
                src_offset: offset(ink.rect.origin),
                dst_subresource: layers.base_array_layer(target.layer),
                dst_offset: offset([0, 1].map(|axis| target.rect.origin[axis] + at[axis])),
                extent: vk::Extent3D { width: 1, height: 1, depth: 1 },
            };
            let strokes: Vec<_> = pixels.filter(|&[x, y]| is_ink(x as usize, y as usize)).map(stroke).collect();
            let (source, resting) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::SHADER_READ_ONLY_OPTIMAL);
            let back = vk::ImageMemoryBarrier::default().image(target.handle).old_layout(target.before.layout);
            let range = vk::ImageSubresourceRange::default().aspect_mask(layers.aspect_mask).level_count(1);
            let back = back.new_layout(resting).src_access_mask(target.before.access);
            let back = back.subresource_range(range.base_array_layer(target.layer).layer_count(1));
            // SAFETY: the command buffer is recording, and the layouts are as stated.
            unsafe {
                run.images.owner(&ink).barrier(commands, resting, source);
                gpu.device().cmd_copy_image(
                    commands,
                    ink.handle,
                    source,
                    target.handle,
                    target.before.layout,
                    &strokes,
                );
                let (stages, all) = (target.before.stages, vk::PipelineStageFlags::ALL_COMMANDS);
                gpu.device().cmd_pipeline_barrier(commands, stages, all, Default::default(), &[], &[], &[back]);
            }
        };
        // SAFETY: the images rest in the state described, and `submit` waits.
        gpu.submit(|commands| unsafe { compositor.record_with(commands, &frame, draw) }).unwrap().unwrap();
        text_is_unharmed(&run.images.get(&frame.output));

        frame.output.after = ImageState::SAMPLED;
        // SAFETY: as above; the callback records nothing.
        let failed =
            gpu.submit(|commands| unsafe { compositor.record_with(commands, &frame, |_, _| panic!("no font")) });
        assert_eq!(failed.unwrap(), Err(Error::Callback("no font".into())));
    });
}

#[test]
fn tear_lines_tell_frames_apart_and_wrong_images_are_refused() {
    on_device(|gpu| {
        let mut screen = Screen::new(gpu);
        let mut frame = screen.frame(Ui::None);
        frame.tear_lines = true;
        for (generated, left, right) in
            [(false, [0.0, 1.0, 0.0], 0.0), (true, [1.0, 0.0, 1.0], 1.0), (true, [1.0, 0.0, 1.0], 0.0)]
        {
            frame.generated = generated;
            let (shown, between) = (screen.show(&frame).unwrap(), [2, 0, 92, 64]);
            at_most("the left bar", worst(&shown.crop([0, 0, 2, 64]), &Picture::from_fn([2, 64], |_, _| left)), 0.0);
            at_most("the right bar", (mean(&shown.crop([94, 0, 2, 64]), 1) - right).abs(), 0.0);
            at_most("between them", worst(&shown.crop(between), &screen.generated.crop(between)), 0.0);
        }
        for (size, format, fault) in [([8, 8], FORMAT, "`ui` is 8x8"), (DISPLAY, Format::R8G8_UNORM, "no alpha")] {
            frame.ui = Ui::Image(screen.run.put("ui", &Picture::new(size, 4), format));
            let error = screen.show(&frame).unwrap_err();
            assert!(error.to_string().contains(fault), "{error}");
        }
    });
}
