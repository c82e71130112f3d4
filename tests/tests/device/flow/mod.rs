//! Optical flow as an effect of its own.

use crate::interpolate::scenes::stone;
use ash::vk::ImageUsageFlags;
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::check::{self, at_least, at_most, equal, mean};
use upframe_tests::{HDR, Images, Place, context, context_with, on_device, paths, spy};
use upframe_vk::{Context, DisplayEncoding, Error, FlowFrame, InputError, OpticalFlow, OpticalFlowDesc, flow_size};

const SIZE: [u32; 2] = [256, 160];

struct Run {
    gpu: Gpu,
    flow: OpticalFlow,
    images: Images,
    place: Place,
}

impl Run {
    fn new(gpu: &Gpu, context: &Context, desc: &OpticalFlowDesc) -> Self {
        let flow = OpticalFlow::new(context, desc).unwrap();
        assert_eq!(OpticalFlow::query(context, desc).unwrap(), flow.support());
        Self { gpu: gpu.clone(), flow, images: Images::new(gpu), place: Place::default() }
    }

    fn measure(&mut self, [previous, current]: &[Picture; 2]) -> Result<Picture, Error> {
        let sentinel = Picture::from_fn(flow_size(current.size()), |_, _| [f32::NAN; 4]);
        let output = (OpticalFlow::OUTPUT_FORMAT, self.flow.support().output_usage);
        let output = self.images.put("flow", &sentinel, output, self.place);
        let mut put = |name, picture| self.images.put(name, picture, (HDR, ImageUsageFlags::empty()), self.place);
        let frame = FlowFrame::new(put("previous", previous), put("current", current), output);
        // SAFETY: the images rest in the state described, and `submit` waits.
        self.gpu.submit(|commands| unsafe { self.flow.record(commands, &frame) }).unwrap()?;
        let flow = self.images.get(&output);
        check::finite("the flow", &flow);
        Ok(flow)
    }
}

/// Two frames of linear light, in which what is at a position was at `motion(position)` from there.
fn light(size: [u32; 2], motion: impl Fn([f32; 2]) -> [f32; 2]) -> [Picture; 2] {
    let moved = |at: [f32; 2]| [0, 1].map(|axis| at[axis] + motion(at)[axis]);
    let previous = Picture::from_fn(size, |x, y| stone([x as f32, y as f32], 0));
    [previous, Picture::from_fn(size, |x, y| stone(moved([x as f32, y as f32]), 0))]
}

fn shifted(size: [u32; 2], shift: [f32; 2]) -> [Picture; 2] {
    light(size, |_| shift).map(|picture| picture.to_display())
}

/// The share of the blocks in `rect` whose vector is within half a pixel of `expected`.
fn share_right(flow: &Picture, rect: [u32; 4], expected: [f32; 2]) -> f64 {
    let inner = flow.crop(rect);
    let right = inner.pixels().filter(|vector| (vector[0] - expected[0]).hypot(vector[1] - expected[1]) <= 0.5);
    right.count() as f64 / f64::from(rect[2] * rect[3])
}

/// The blocks that stay on screen under any shift of an eighth.
const INNER: [u32; 4] = [9, 9, 46, 22];

#[test]
fn shifts_up_to_an_eighth_of_the_screen_are_found_from_the_first_pair_on_every_path() {
    let shifts = [[32.0, 0.0], [0.0, 0.0], [0.6, -0.3], [5.0, 3.0], [-13.3, 7.7], [-32.0, 20.0], [23.0, -31.0]];
    let pairs = shifts.map(|shift| shifted(SIZE, shift));
    on_device(|gpu| {
        for (precision, stage) in paths(gpu) {
            let context = spy::context(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let mut run = Run::new(gpu, &context, &OpticalFlowDesc::new(SIZE, HDR));
            for (pair, shift) in pairs.iter().zip(shifts) {
                let flow = run.measure(pair).unwrap();
                at_least(format_args!("{precision:?} {stage:?} {shift:?}"), share_right(&flow, INNER, shift), 0.95);
                at_most("unexplained", mean(&flow.crop(INNER), 2), 0.005);
                let declared = spy::declared_storage(&run.flow.passes().unwrap());
                assert_eq!(spy::notes(|notes| std::mem::take(&mut notes.work)), declared);
            }
            spy::notes(|notes| assert_eq!(notes.beyond_baseline(), []));
        }
    });
}

#[test]
fn two_motions_in_linear_light_are_told_apart_in_a_rectangle_amid_nan() {
    let motion = |[x, _]: [f32; 2]| if x < 128.0 { [6.0, 0.0] } else { [-3.0, 9.0] };
    let mut pair = light(SIZE, motion);
    pair[1].data[..5].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 65504.0]);
    on_device(|gpu| {
        let mut desc = OpticalFlowDesc::new(SIZE, HDR);
        desc.encoding = DisplayEncoding::ScRgb;
        let mut run = Run::new(gpu, &context(gpu), &desc);
        run.place = Place { room: Some(([270, 170], 2)), origin: [5, 3], layer: 1 };
        let flow = run.measure(&pair).unwrap();
        at_least("left", share_right(&flow, [2, 2, 27, 34], [6.0, 0.0]), 0.95);
        at_least("right", share_right(&flow, [35, 2, 27, 34], [-3.0, 9.0]), 0.95);

        let unrelated = Picture::from_fn(SIZE, |x, y| stone([x as f32, y as f32], 50));
        let flow = run.measure(&[unrelated, pair[1].clone()]).unwrap();
        at_least("unexplained between unrelated frames", mean(&flow, 2), 0.01);
    });
}

#[test]
fn no_pass_uses_subgroups_so_their_size_cannot_matter() {
    const CAPABILITY: u32 = 2 << 16 | 17;
    const OF_SUBGROUPS: std::ops::RangeInclusive<u32> = 61..=68;
    let pair = shifted([64, 48], [3.0, -2.0]);
    on_device(|gpu| {
        let [usual, without] = [None, Some(false)].map(|subgroups| {
            let context = context_with(gpu, |desc| desc.subgroups = subgroups);
            let mut run = Run::new(gpu, &context, &OpticalFlowDesc::new([64, 48], HDR));
            let flow = run.measure(&pair).unwrap();
            for pass in run.flow.passes().unwrap() {
                let module = pass.spirv.unwrap();
                let declared: Vec<_> = module[5..].chunks(2).take_while(|words| words[0] == CAPABILITY).collect();
                assert!(!declared.is_empty() && declared.iter().all(|words| !OF_SUBGROUPS.contains(&words[1])));
            }
            flow
        });
        equal("with and without subgroups", &usual, &without);
    });
}

#[test]
fn awkward_sizes_are_written_whole_and_wrong_ones_are_refused() {
    on_device(|gpu| {
        let context = context(gpu);
        for size in [[1, 1], [2, 2], [63, 63], [1, 257]] {
            let mut run = Run::new(gpu, &context, &OpticalFlowDesc::new(size, HDR));
            let flow = run.measure(&shifted(size, [0.0; 2])).unwrap();
            at_most(
                format_args!("{size:?}"),
                check::largest(flow.first_channels(3).data.iter().map(|at| at.abs())),
                0.01,
            );
            let refused = run.measure(&shifted([5, 5], [0.0; 2]));
            assert!(matches!(refused, Err(Error::Input(InputError::SizeMismatch { .. }))));
        }
        let refused = OpticalFlow::query(&context, &OpticalFlowDesc::new([0, 8], HDR));
        assert!(matches!(refused, Err(Error::Input(InputError::Size { .. }))));
    });
}
