//! What the backend refuses in a caller's images.

use super::Blueprint;
use crate::device::Device;
use crate::error::Result;
use crate::{Error, Image, formats};
use ash::vk::{self, FormatFeatureFlags as Can, Handle, ImageLayout as Layout};
use upframe_core::InputError;
use upframe_core::graph::{Life, Plan};

/// The driver's answers so far.
pub(super) type FormatFeatures = Vec<(vk::Format, Can)>;

fn features(device: &Device, known: &mut FormatFeatures, format: vk::Format) -> Can {
    known.iter().find(|(other, _)| *other == format).map(|(_, features)| *features).unwrap_or_else(|| {
        let features = device.format_features(format);
        known.push((format, features));
        features
    })
}

/// Whether one barrier covers both.
pub(super) fn same_layer(first: &Image, second: &Image) -> bool {
    (first.handle, first.layer) == (second.handle, second.layer)
}

pub(super) fn check(
    device: &Device,
    blueprint: &Blueprint,
    known: &mut FormatFeatures,
    plan: &Plan<Image>,
) -> Result<()> {
    let is_output = |resource: usize| blueprint.graph.resources[resource].life == Life::Output;
    for (index, (view, image)) in plan.images.iter().enumerate() {
        let resource = blueprint.graph.resources[view.resource];
        let refuse = |problem| Err(InputError::image(resource.name, problem).into());
        formats::describe(resource.name, image.format)?;
        if image.handle.is_null() {
            return refuse("is the null handle");
        }
        if [Layout::UNDEFINED, Layout::PREINITIALIZED].contains(&image.after.layout) {
            return refuse("cannot be left in an undefined layout; name its next state with `then`");
        }
        for (earlier_view, earlier) in plan.images[..index].iter().filter(|(_, earlier)| same_layer(earlier, image)) {
            if is_output(view.resource) || is_output(earlier_view.resource) {
                return refuse("is the same image and layer as another, and one of them is written; use separate ones");
            }
            if (earlier.before, earlier.after, earlier.format, earlier.size)
                != (image.before, image.after, image.format, image.size)
            {
                return refuse("is the same image and layer as another input, but with other states, format or size");
            }
        }
        if let Life::Input { filtered } = resource.life {
            let (wanted, how) = if filtered && !image.is_decoded() {
                (Can::SAMPLED_IMAGE_FILTER_LINEAR, "filter")
            } else {
                (Can::SAMPLED_IMAGE, "sample")
            };
            if image.before.layout == Layout::UNDEFINED {
                return refuse("is an input, so its layout before cannot be undefined");
            }
            if !features(device, known, image.format).contains(wanted) {
                let (name, format) = (resource.name, image.format);
                return Err(Error::Unsupported(format!("`{name}` is {format:?}, which this device cannot {how}")));
            }
        } else if blueprint.formats[view.resource] != Some(image.format) {
            return refuse("does not have the format that the descriptor states");
        }
    }
    Ok(())
}
