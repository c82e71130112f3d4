//! What a pass reads and writes.

use super::{Field, ShaderStruct, Stages, View};

/// How a buffer or one mip level of an image is being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// The state that the caller says its image is in, or the one that it wants the image left in.
    Caller,
    /// Without contents, in memory that another resource or another effect may have used last.
    Undefined,
    /// Read by shaders. Persistent resources rest in this state between plans.
    Read,
    /// Written, and perhaps read, by a compute shader.
    Storage,
    ColorTarget,
    /// Written by a clear or a copy.
    TransferDst,
    TransferSrc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PassId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// The path of an HLSL file, without its extension.
    Shader(&'static str),
    /// Fills every channel or word with these bits.
    Clear(u32),
    /// Copies the bytes of a buffer, each row in whole words, into the run's rectangle of a caller's 8-bit image.
    Copy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    /// Reads and writes, as atomics do. Compute only.
    Modify,
    /// Bound in place of an absent input, and never read.
    Placeholder,
}

/// A resource under the name that the shader has for it.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub name: &'static str,
    pub view: View,
    pub access: Access,
}

#[derive(Clone, Debug)]
pub struct Pass {
    pub name: &'static str,
    pub work: Work,
    pub uses: Vec<Use>,
    /// Targets of the shader that this pass leaves out.
    pub skipped: Vec<&'static str>,
    /// Specialization constants, which override the graph's.
    pub options: Vec<(&'static str, u32)>,
    pub push: &'static [Field],
    pub uniforms: &'static [Field],
    /// Whether it is a dispatch even if its shader has a fragment form and the graph's path draws.
    pub always_dispatched: bool,
    /// Whether it runs in the fragment stage. Set when the graph is linked to its shaders.
    pub draws: bool,
}

impl Pass {
    fn of(name: &'static str, work: Work) -> Self {
        Self {
            name,
            work,
            uses: vec![],
            skipped: vec![],
            options: vec![],
            push: &[],
            uniforms: &[],
            always_dispatched: false,
            draws: false,
        }
    }

    pub fn new(name: &'static str, shader: &'static str) -> Self {
        Self::of(name, Work::Shader(shader))
    }

    pub fn clear(name: &'static str, view: View, bits: u32) -> Self {
        Self::of(name, Work::Clear(bits)).write(name, view)
    }

    pub fn copy(name: &'static str, buffer: View, image: View) -> Self {
        Self::of(name, Work::Copy).read("buffer", buffer).write("image", image)
    }

    fn with(mut self, name: &'static str, view: Option<View>, access: Access) -> Self {
        self.uses.extend(view.map(|view| Use { name, view, access }));
        self
    }

    /// `None` stands for an absent optional input. What the shader does not read is dropped on linking.
    pub fn read(self, name: &'static str, view: impl Into<Option<View>>) -> Self {
        self.with(name, view.into(), Access::Read)
    }

    /// `None` leaves the target out.
    pub fn write(mut self, name: &'static str, view: impl Into<Option<View>>) -> Self {
        let view = view.into();
        self.skipped.extend(view.is_none().then_some(name));
        self.with(name, view, Access::Write)
    }

    pub fn modify(self, name: &'static str, view: View) -> Self {
        self.with(name, Some(view), Access::Modify)
    }

    pub fn option(mut self, name: &'static str, value: impl Into<u32>) -> Self {
        self.options.push((name, value.into()));
        self
    }

    /// Runs the pass in the compute stage on every path.
    pub fn in_compute(self) -> Self {
        Self { always_dispatched: true, ..self }
    }

    /// The type of the push constants: 128 bytes at most.
    pub fn push<T: ShaderStruct>(self) -> Self {
        Self { push: T::FIELDS, ..self }
    }

    /// The type of the uniform block, for what the push constants have no room for.
    pub fn uniforms<T: ShaderStruct>(self) -> Self {
        Self { uniforms: T::FIELDS, ..self }
    }

    pub fn state_for(&self, access: Access) -> State {
        match (access, self.work) {
            (Access::Read, Work::Copy) => State::TransferSrc,
            (Access::Read | Access::Placeholder, _) => State::Read,
            (_, Work::Clear(_) | Work::Copy) => State::TransferDst,
            _ if self.draws => State::ColorTarget,
            _ => State::Storage,
        }
    }

    /// The stage in which the pass makes such an access.
    pub fn stage_for(&self, access: Access) -> Stages {
        match self.state_for(access) {
            State::TransferSrc | State::TransferDst => Stages::TRANSFER,
            State::ColorTarget => Stages::COLOR_OUTPUT,
            _ if self.draws => Stages::FRAGMENT_SHADER,
            _ => Stages::COMPUTE_SHADER,
        }
    }
}
