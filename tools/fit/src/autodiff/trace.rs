//! Records arithmetic on [`Value`]s as a [`Tape`].

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Sub};

use super::Vector;

/// A number at every pixel. Valid only inside the [`trace`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(u32);

#[derive(Clone, Debug)]
pub(super) enum Op {
    Constant(f32),
    Uniform(usize),
    Pixel,
    Add(Value, Value),
    Sub(Value, Value),
    Mul(Value, Value),
    Div(Value, Value),
    Min(Value, Value),
    Max(Value, Value),
    Abs(Value),
    Sqrt(Value),
    Exp2(Value),
    Saturate(Value),
    SaturatedSquare(Value),
    Quantize(Value, f32),
    Floor(Value),
    Exceeds(Value, Value),
    Load(usize, Vector<2>),
    Sample(usize, Vector<2>),
    Dense(usize, Vec<Value>, usize),
}

/// A traced pass.
#[derive(Default)]
pub struct Tape {
    /// Each operation with the slot of its first result.
    pub(super) ops: Vec<(Op, usize)>,
    /// Whether each slot depends on a weight.
    pub(super) learned: Vec<bool>,
    pub(super) outputs: Vec<[Value; 4]>,
    learned_images: usize,
}

impl Tape {
    pub(super) fn is_learned(&self, value: Value) -> bool {
        self.learned[value.slot()]
    }

    /// Drops the operations that no output depends on, such as the features that a preset does not use.
    fn remove_dead_code(&mut self) {
        let mut needed = vec![false; self.learned.len()];
        self.outputs.iter().flatten().for_each(|value| needed[value.slot()] = true);
        let mut end = needed.len();
        for (op, slot) in std::mem::take(&mut self.ops).into_iter().rev() {
            if needed[slot..end].contains(&true) {
                op.operands().iter().for_each(|value| needed[value.slot()] = true);
                self.ops.push((op, slot));
            }
            end = slot;
        }
        self.ops.reverse();
    }
}

impl Op {
    fn operands(&self) -> Vec<Value> {
        use Op::*;
        match *self {
            Constant(_) | Uniform(_) | Pixel => Vec::new(),
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Min(a, b) | Max(a, b) | Exceeds(a, b) => vec![a, b],
            Abs(a) | SaturatedSquare(a) | Sqrt(a) | Exp2(a) | Saturate(a) | Quantize(a, _) | Floor(a) => vec![a],
            Load(_, at) | Sample(_, at) => at.0.to_vec(),
            Dense(_, ref inputs, _) => inputs.clone(),
        }
    }
}

thread_local!(static TRACED: RefCell<Tape> = RefCell::default());

/// Records `pass`, which returns the texel of each output. The first `learned_images` bound images get gradients.
pub fn trace(learned_images: usize, pass: impl FnOnce() -> Vec<[Value; 4]>) -> Tape {
    TRACED.set(Tape { learned_images, ..Tape::default() });
    let outputs = pass();
    let mut tape = Tape { outputs, ..TRACED.take() };
    tape.remove_dead_code();
    tape
}

fn push(op: Op, results: usize, learned: bool) -> Value {
    TRACED.with_borrow_mut(|tape| {
        let slot = tape.learned.len();
        tape.learned.resize(slot + results, learned);
        tape.ops.push((op, slot));
        Value(slot as u32)
    })
}

/// Adds an operation through which gradients flow.
fn derived(op: Op) -> Value {
    let learned = TRACED.with_borrow(|tape| op.operands().iter().any(|operand| tape.is_learned(*operand)));
    push(op, 1, learned)
}

fn several<const N: usize>(op: Op, learned: bool) -> Vector<N> {
    let first = push(op, N, learned);
    Vector(std::array::from_fn(|index| Value(first.0 + index as u32)))
}

pub fn uniform(index: usize) -> Value {
    push(Op::Uniform(index), 1, false)
}

/// The centre of the pixel.
pub fn pixel() -> Vector<2> {
    several(Op::Pixel, false)
}

/// The texel that holds a position. No gradient flows through `load`.
pub fn load(image: usize, at: Vector<2>) -> Vector<4> {
    several(Op::Load(image, at), false)
}

/// A bilinear read. No gradient flows to the position.
pub fn sample(image: usize, at: Vector<2>) -> Vector<4> {
    several(Op::Sample(image, at), TRACED.with_borrow(|tape| image < tape.learned_images))
}

/// A layer's weighted sums of `inputs`, plus its biases.
pub fn dense(layer: usize, inputs: &[Value], outputs: usize) -> Vec<Value> {
    let first = push(Op::Dense(layer, inputs.to_vec(), outputs), outputs, true);
    (0..outputs as u32).map(|index| Value(first.0 + index)).collect()
}

impl Value {
    pub(super) fn slot(self) -> usize {
        self.0 as usize
    }

    pub fn min(self, other: impl Into<Self>) -> Self {
        derived(Op::Min(self, other.into()))
    }

    pub fn max(self, other: impl Into<Self>) -> Self {
        derived(Op::Max(self, other.into()))
    }

    pub fn abs(self) -> Self {
        derived(Op::Abs(self))
    }

    pub fn sqrt(self) -> Self {
        derived(Op::Sqrt(self))
    }

    /// The result is good to about four digits.
    pub fn exp2(self) -> Self {
        derived(Op::Exp2(self))
    }

    pub fn saturate(self) -> Self {
        derived(Op::Saturate(self))
    }

    /// The square of `saturate`. A little gradient leaks through where that is flat, or an output that has once left
    /// 0 to 1 for some content could never learn to come back.
    pub fn saturated_square(self) -> Self {
        derived(Op::SaturatedSquare(self))
    }

    /// Rounds to a normalized format of `bits`. The gradient ignores the rounding.
    pub fn quantize(self, bits: u32) -> Self {
        derived(Op::Quantize(self.saturate(), ((1 << bits) - 1) as f32))
    }

    /// No gradient flows through this.
    pub fn floor(self) -> Self {
        push(Op::Floor(self), 1, false)
    }

    /// Returns 1 where this is greater than `other`, and otherwise 0.
    pub fn exceeds(self, other: impl Into<Self>) -> Self {
        push(Op::Exceeds(self, other.into()), 1, false)
    }

    pub fn lerp(self, other: Self, share: Self) -> Self {
        self + (other - self) * share
    }
}

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        push(Op::Constant(number), 1, false)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<T: Into<Value>> $name<T> for Value {
            type Output = Value;
            fn $method(self, other: T) -> Value {
                derived(Op::$name(self, other.into()))
            }
        }
        impl $name<Value> for f32 {
            type Output = Value;
            fn $method(self, other: Value) -> Value {
                Value::from(self).$method(other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
