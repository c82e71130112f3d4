//! Matches a graph's passes with their shaders, by name.

use crate::archive::{Binding, Descriptor, Kind, Member, Module};
use crate::formats::{exceeds_half, spirv_format};
use crate::spirv::{self, ImageType};
use crate::{Replacements, fixups, fold, inspect};
use std::sync::Arc;
use upframe_core::Stage;
use upframe_core::internal::Permutation;
use upframe_core::internal::graph::{Access, Field, Format, Graph, Pass, Shape, Use, View, Work};

/// `CALLER_FORMAT` and `CALLER_UINT_FORMAT` of `pixel_pass.hlsli`, as SPIR-V numbers them.
pub const CALLER_FORMATS: [u32; 2] = [5, 32];
/// The uniform block in which an engine's shader finds the bindless index of each input that it names.
const INDICES: &str = "image_indices";
const MAX_INDEX_BYTES: u32 = 1024;
/// This limit and the next two are those of the Android Baseline 2022 profile.
const MAX_PUSH_BYTES: u32 = 128;
const MAX_STORAGE_BINDINGS: usize = 4;
const MAX_GROUP_THREADS: u32 = 128;

/// What goes into a descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Sampler {
        linear: bool,
    },
    Texture(View),
    StorageImage(View),
    StorageBuffer(View),
    Uniforms,
    /// The uniform block of [`Program::indices`].
    Indices,
}

/// A pass's shader, ready for a pipeline.
#[derive(Clone, Debug)]
pub struct Program {
    /// The name of its [`Recipe`](crate::recipe::Recipe).
    pub name: String,
    /// The module before linking edited it.
    pub module: Arc<Module>,
    /// The value of each of the module's options.
    pub options: Vec<u32>,
    /// The SPIR-V, with its specialization constants folded and the caller's storage format set.
    pub code: Arc<[u32]>,
    pub draws: bool,
    pub group: [u32; 2],
    /// Each binding of set 0, with its number.
    pub bindings: Vec<(u32, Bound)>,
    /// Colour attachments, by location.
    pub targets: Vec<Option<View>>,
    pub push_bytes: u32,
    pub uniform_bytes: u32,
    /// Whether it may have an input include of the engine's.
    pub replaced: bool,
    /// The caller's images among its textures.
    pub inputs: Vec<(View, ImageType)>,
    /// Each optional input among them, with the placeholder that is bound in a frame without it.
    pub placeholders: Vec<(View, View)>,
    /// The caller's images that it reads bindlessly, each with the offset of its index.
    pub indices: Vec<(u32, View)>,
    pub index_bytes: u32,
    pub uses_engine_set: bool,
}

impl Program {
    /// What to bind as the texture `view` in a frame that has these `images`.
    pub fn texture<I>(&self, view: View, images: &[(View, I)]) -> View {
        let is_absent = || images.iter().all(|(given, _)| *given != view);
        let found = self.placeholders.iter().find(|(optional, _)| *optional == view && is_absent());
        found.map_or(view, |&(_, placeholder)| placeholder)
    }
}

/// Returns the program of each pass, or none for a clear. Each pass is left with only the reads that its shader makes.
///
/// `outputs` has the format of each of the graph's outputs, if it is one that can be stored to.
pub fn link(
    graph: &mut Graph,
    permutation: Permutation,
    outputs: &[Option<Format>],
) -> Result<Vec<Option<Program>>, String> {
    link_with(&Replacements::default(), graph, permutation, outputs)
}

/// Like [`link`], with some of the modules replaced.
pub fn link_with(
    replacements: &Replacements,
    graph: &mut Graph,
    permutation: Permutation,
    outputs: &[Option<Format>],
) -> Result<Vec<Option<Program>>, String> {
    let overridden = option_env!("UPFRAME_SHADER_OVERRIDES").is_some_and(|folder| !folder.is_empty());
    let mut placeholders = [None; 2];
    let mut programs = Vec::new();
    for index in 0..graph.passes.len() {
        let mut pass = graph.passes[index].clone();
        let Work::Shader(shader) = pass.work else {
            programs.push(None);
            continue;
        };
        let stage = if pass.always_dispatched { Stage::Compute } else { permutation.stage };
        let (shader, recipe) = crate::find(shader, Permutation { stage, ..permutation })?;
        let replacement = replacements.get(&recipe.name);
        let replaced = overridden || replacement.is_some();
        let module = replacement.map_or_else(|| shader.module(&recipe).map(Arc::new), Ok)?;
        pass.draws = module.kind == Kind::Fragment;
        let code = module.code.clone();
        let uses = Vec::new();
        let mut linker =
            Linker { graph, pass: &pass, module: &module, outputs, placeholders: &mut placeholders, code, uses };
        let misfit = |problem| format!("the module `{}` does not fit the pass `{}`: {problem}", recipe.name, pass.name);
        programs.push(Some(linker.program(recipe.name.clone(), replaced).map_err(misfit)?));
        graph.passes[index] = Pass { uses: linker.uses, ..pass };
    }
    Ok(programs)
}

/// Checks that a struct has the same members in HLSL as in Rust, and returns its size.
fn struct_bytes(block: &str, members: &[Member], fields: &[Field]) -> Result<u32, String> {
    if members.is_empty() {
        return Ok(0);
    }
    for index in 0..members.len().max(fields.len()) {
        let hlsl = members.get(index).map(|each| (each.name.as_str(), each.offset, each.bytes, each.float));
        let rust = fields.get(index).map(|each| (each.name, each.offset, each.bytes, each.float));
        if hlsl != rust {
            return Err(format!(
                "in `{block}`, a (name, offset, bytes, float) is {hlsl:?} in HLSL but {rust:?} in Rust"
            ));
        }
    }
    Ok(fields.last().map_or(0, |last| last.offset + last.bytes))
}

struct Linker<'a> {
    graph: &'a mut Graph,
    pass: &'a Pass,
    module: &'a Arc<Module>,
    outputs: &'a [Option<Format>],
    /// What stands in for an absent texture of floats, and for one of integers.
    placeholders: &'a mut [Option<View>; 2],
    code: Vec<u32>,
    uses: Vec<Use>,
}

impl Linker<'_> {
    fn program(&mut self, name: String, replaced: bool) -> Result<Program, String> {
        let module = self.module;
        let mut bindings = Vec::new();
        let mut inputs = Vec::new();
        let mut placeholders = Vec::new();
        let mut indices = Vec::new();
        let mut uniform_bytes = 0;
        let mut index_bytes = 0;
        for binding in &module.bindings {
            let Some(bound) = self.bind(binding)? else { continue };
            match bound {
                Bound::Uniforms => uniform_bytes = struct_bytes(&binding.name, &binding.members, self.pass.uniforms)?,
                Bound::Indices => (indices, index_bytes) = self.indices(binding)?,
                Bound::Texture(view) if self.graph.is_input(view) => {
                    inputs.push((view, spirv::image_type(&module.code, binding.id).unwrap_or_default()));
                    if self.graph.is_optional(view) {
                        placeholders.push((view, self.placeholder(binding)));
                    }
                    if self.graph.output_formats.iter().any(exceeds_half) {
                        fixups::read_exactly(&mut self.code, binding.id);
                    }
                }
                _ => {}
            }
            bindings.push((binding.slot, bound));
        }
        let targets = module.targets.iter().map(|target| self.target(&target.name, target.id));
        let targets = targets.collect::<Result<_, _>>()?;
        let mut writes = self.pass.uses.iter().filter(|each| each.access != Access::Read);
        if let Some(unknown) = writes.find(|each| self.uses.iter().all(|used| used.name != each.name)) {
            return Err(format!("the shader does not write `{}`", unknown.name));
        }
        let options = self.specialize()?;
        let push_bytes = struct_bytes("push constants", &module.push, self.pass.push)?;
        let count = |kind| module.bindings.iter().filter(|binding| binding.descriptor == kind).count();
        if push_bytes > MAX_PUSH_BYTES
            || count(Descriptor::StorageImage).max(count(Descriptor::StorageBuffer)) > MAX_STORAGE_BINDINGS
            || module.group.iter().product::<u32>() > MAX_GROUP_THREADS
        {
            return Err("it has too many push constants, storage bindings or threads for some devices".into());
        }
        Ok(Program {
            name,
            module: module.clone(),
            options,
            code: self.code.as_slice().into(),
            draws: self.pass.draws,
            group: [module.group[0], module.group[1]],
            bindings,
            targets,
            push_bytes,
            uniform_bytes,
            replaced,
            inputs,
            placeholders,
            indices,
            index_bytes,
            uses_engine_set: inspect::uses_engine_set(&module.code),
        })
    }

    fn declared(&self, name: &str) -> Option<Use> {
        self.pass.uses.iter().find(|each| each.name == name).copied()
    }

    /// Finds what the pass declares under `name`, checks that it can be bound so, and notes that the shader uses it.
    fn take(&mut self, name: &str, allowed: &[Access], buffer: bool) -> Result<View, String> {
        let found = self.declared(name).ok_or_else(|| format!("nothing is bound to `{name}`"))?;
        let shape = self.graph.resources[found.view.resource].shape;
        let writes_many_levels = found.access != Access::Read && found.view.levels(&shape).len() > 1;
        if !allowed.contains(&found.access) || matches!(shape, Shape::Buffer { .. }) != buffer || writes_many_levels {
            return Err(format!("`{name}` cannot be bound for {:?} to {shape:?}", found.access));
        }
        self.uses.push(found);
        Ok(found.view)
    }

    /// What the pass writes under `name`, unless it leaves that out.
    fn target(&mut self, name: &str, id: u32) -> Result<Option<View>, String> {
        if self.pass.skipped.contains(&name) {
            spirv::remove_target(&mut self.code, id);
            return Ok(None);
        }
        let allowed: &[_] = if self.pass.draws { &[Access::Write] } else { &[Access::Write, Access::Modify] };
        self.take(name, allowed, false).map(Some)
    }

    /// Whether `name` is an optional texture that the pass lacks.
    fn is_absent(&self, name: &str) -> bool {
        let optional = self.module.options.iter().any(|option| option.name.strip_prefix("has_") == Some(name));
        optional && self.declared(name).is_none()
    }

    /// The inputs whose indices the shader reads from `block`, and the block's size.
    fn indices(&mut self, block: &Binding) -> Result<(Vec<(u32, View)>, u32), String> {
        let is_index = |member: &Member| member.bytes == 4 && !member.float && member.offset <= MAX_INDEX_BYTES - 4;
        if block.members.is_empty() || !block.members.iter().all(is_index) {
            return Err(format!("`{INDICES}` must hold a uint for each image, and at most {MAX_INDEX_BYTES} bytes"));
        }
        let mut indices = Vec::new();
        for member in inspect::members_read(&self.module.code, block) {
            if self.is_absent(&member.name) {
                continue;
            }
            let view = self.take(&member.name, &[Access::Read], false)?;
            if !self.graph.is_input(view) {
                return Err(format!("`{}` is an image of Upframe's, which has no index", member.name));
            }
            indices.push((member.offset, view));
        }
        Ok((indices, block.members.iter().map(|member| member.offset + 4).max().unwrap_or(0)))
    }

    /// An image that can stand in for the texture `binding`.
    fn placeholder(&mut self, binding: &Binding) -> View {
        let integer = spirv::image_type(&self.module.code, binding.id).is_some_and(|image| image.integer);
        let shape = Shape::image([1, 1], if integer { Format::R32Uint } else { Format::Rgba8 });
        let placeholder = &mut self.placeholders[usize::from(integer)];
        let view = *placeholder.get_or_insert_with(|| self.graph.persistent("placeholder", shape));
        self.uses.push(Use { name: "placeholder", view, access: Access::Placeholder });
        view
    }

    fn bind(&mut self, binding: &Binding) -> Result<Option<Bound>, String> {
        let name = binding.name.as_str();
        let draws = self.pass.draws;
        Ok(Some(match binding.descriptor {
            Descriptor::Uniforms if name == INDICES => Bound::Indices,
            Descriptor::Uniforms => Bound::Uniforms,
            Descriptor::Sampler if name == "linear_clamp" => Bound::Sampler { linear: true },
            Descriptor::Sampler if name == "point_clamp" => Bound::Sampler { linear: false },
            Descriptor::Sampler => return Err(format!("there is no sampler `{name}`")),
            Descriptor::Texture if self.is_absent(name) => Bound::Texture(self.placeholder(binding)),
            Descriptor::Texture => Bound::Texture(self.take(name, &[Access::Read], false)?),
            Descriptor::StorageBuffer => {
                let allowed = [Access::Read, Access::Write, Access::Modify];
                Bound::StorageBuffer(self.take(name, &allowed[..if draws { 1 } else { 3 }], true)?)
            }
            Descriptor::StorageImage if draws => return Err(format!("a fragment shader cannot store to `{name}`")),
            Descriptor::StorageImage => {
                let Some(view) = self.target(name, binding.id)? else { return Ok(None) };
                self.match_format(binding, view)?;
                Bound::StorageImage(view)
            }
        }))
    }

    fn match_format(&mut self, binding: &Binding, view: View) -> Result<(), String> {
        let format = match self.graph.resources[view.resource].shape {
            Shape::Image { format, .. } => Some(format),
            _ => self.graph.outputs().zip(self.outputs).find(|(at, _)| *at == view.resource).and_then(|found| *found.1),
        };
        let alone = self.module.bindings.iter().filter(|other| other.format == binding.format).count() == 1;
        match format.map(spirv_format) {
            Some(number) if number == binding.format => {}
            Some(number) if CALLER_FORMATS.contains(&binding.format) && alone => {
                spirv::set_storage_format(&mut self.code, binding.id, number);
            }
            _ => return Err(format!("`{}` is {format:?}, but the shader declares another format", binding.name)),
        }
        Ok(())
    }

    fn specialize(&mut self) -> Result<Vec<u32>, String> {
        let mut values = Vec::new();
        for option in &self.module.options {
            let set = self.pass.options.iter().chain(&self.graph.options).find(|(name, _)| *name == option.name);
            let present = option.name.strip_prefix("has_").map(|input| u32::from(self.declared(input).is_some()));
            let value = set.map(|(_, value)| *value).or(present);
            values.push((option.id, value.ok_or_else(|| format!("the option `{}` is not set", option.name))?));
        }
        fold::specialize(&mut self.code, &values)?;
        Ok(values.into_iter().map(|(_, value)| value).collect())
    }
}
