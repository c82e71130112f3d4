//! The reactive mask as a call of its own. The drop-in's client holds each of its options against the formula.

use ash::vk::ImageUsageFlags as Usage;
use upframe_capture::Picture;
use upframe_tests::{HDR, Images, Place, STAGES, check, context_with, on_device};
use upframe_vk::{ReactiveMaskDesc, ReactiveMaskFrame, ReactiveMaskGenerator};

const SIZE: [u32; 2] = [13, 9];

#[test]
fn the_mask_is_the_change_between_rectangles_in_both_stages() {
    on_device(|gpu| {
        for stage in STAGES {
            let context = context_with(gpu, |desc| desc.stage = Some(stage));
            let mut generator = ReactiveMaskGenerator::new(&context, &ReactiveMaskDesc::new(HDR)).unwrap();
            let mut images = Images::new(gpu);
            let place = Place { room: Some(([24, 16], 1)), origin: [2, 1], layer: 0 };
            let mut put = |name, picture: Picture, usage| images.put(name, &picture, (HDR, usage), place);
            let ramp = |place: usize| place as f32 / 16.0;
            let color = put("color", Picture::from_fn(SIZE, |x, y| [ramp(x), 0.5, ramp(y), 1.0]), Usage::empty());
            let opaque = put("opaque", Picture::from_fn(SIZE, |x, _| [ramp(x), 0.5, 0.0, 0.0]), Usage::empty());
            let output = put("output", Picture::new(SIZE, 4), generator.support().output_usage);
            let frame = ReactiveMaskFrame::new(color, opaque, output).scale(2.0).largest_channel(true);
            // SAFETY: The images are as they are described, and the submission is waited for.
            let mut record = |frame| gpu.submit(|commands| unsafe { generator.record(commands, &frame) }).unwrap();
            assert!(record(frame.scale(f32::NAN)).unwrap_err().to_string().contains("`scale`"));
            record(frame).unwrap();
            check::equal("the mask", &images.get(&output), &Picture::from_fn(SIZE, |_, y| [2.0 * ramp(y); 4]));
        }
    });
}
