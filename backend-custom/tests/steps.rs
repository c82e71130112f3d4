//! How many steps a generated frame takes on a phone, where each step costs and so does each change of stage.

use upframe_custom::*;

const RENDER: [u32; 2] = [1600, 720];
const DISPLAY: [u32; 2] = [2400, 1080];

struct Steps(Vec<Job>);

impl Backend for Steps {
    type Handle = &'static str;
    type Error = ();

    fn record(&mut self, _: &Plan, recording: &Recording<Self::Handle>) -> Result<(), ()> {
        self.0.extend_from_slice(&recording.jobs);
        Ok(())
    }
}

/// The jobs that prepare a steady frame and generate one at `time`.
fn steady_frame(config: &Config, desc: &FrameGeneratorDesc, time: f32) -> Vec<Job> {
    let mut generator = FrameGenerator::new(config, desc).unwrap();
    let mut steps = Steps(Vec::new());
    for index in 0..4 {
        steps.0.clear();
        if !desc.color_only {
            let [depth, motion] = ["depth", "motion"].map(|name| Image::new(name, Format::Rgba16F, RENDER));
            generator.prepare(&mut steps, &PrepareFrame::new(index, depth, motion)).unwrap();
        }
        let [previous, current, output] =
            ["previous", "current", "output"].map(|name| Image::new(name, Format::Rgba8, DISPLAY));
        let mut frame = GenerateFrame::new(index, previous, current, output);
        frame.time = time;
        generator.generate(&mut steps, &frame).unwrap();
    }
    steps.0
}

#[test]
fn each_mode_keeps_to_its_steps_and_turns_to_compute_work_once_at_most() {
    use GenerationPreset::{Performance, Quality};
    let modes = [
        (Quality, false, 0.5, 16),
        (Performance, false, 0.5, 6),
        (Quality, false, 1.5, 8),
        (Quality, true, 0.5, 14),
        (Quality, true, 1.5, 14),
    ];
    for (preset, color_only, time, most) in modes {
        for subgroups in [false, true] {
            let mut config = Config::default();
            config.subgroups = subgroups;
            let mut desc = FrameGeneratorDesc::new(RENDER, DISPLAY, Format::Rgba8);
            (desc.preset, desc.color_only, desc.extrapolation) = (preset, color_only, time > 1.0);
            let jobs = steady_frame(&config, &desc, time);
            let names: Vec<_> = jobs.iter().map(|job| job.name).collect();
            let case = format!("{preset:?}, colour only {color_only}, time {time}: {names:?}");
            // Two steps would be a mere copy.
            assert!((3..=most).contains(&jobs.len()), "{case}");

            let shaders = jobs.iter().filter(|job| !matches!(job.work, Work::Clear { .. }));
            let mut dispatches: Vec<_> = shaders.map(|job| matches!(job.work, Work::Dispatch { .. })).collect();
            dispatches.dedup();
            assert!(dispatches.iter().filter(|&&is_compute| is_compute).count() <= 1, "{case}");
        }
    }
}
