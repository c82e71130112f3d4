//! Short vectors of traced values, as a shader has them.

use std::ops::{Add, Div, Index, Mul, Sub};

use super::Value;

#[derive(Clone, Copy, Debug)]
pub struct Vector<const N: usize>(pub [Value; N]);

impl<const N: usize> Vector<N> {
    pub fn map(self, each: impl FnMut(Value) -> Value) -> Self {
        Self(self.0.map(each))
    }

    fn zip(self, other: impl Into<Self>, each: impl Fn(Value, Value) -> Value) -> Self {
        let other = other.into();
        Self(std::array::from_fn(|index| each(self[index], other[index])))
    }

    /// The first `M` components.
    pub fn head<const M: usize>(self) -> Vector<M> {
        Vector(std::array::from_fn(|index| self[index]))
    }

    pub fn min(self, other: impl Into<Self>) -> Self {
        self.zip(other, Value::min)
    }

    pub fn max(self, other: impl Into<Self>) -> Self {
        self.zip(other, Value::max)
    }

    pub fn abs(self) -> Self {
        self.map(Value::abs)
    }

    pub fn sum(self) -> Value {
        self.0[1..].iter().fold(self[0], |sum, value| sum + *value)
    }

    pub fn lerp(self, other: Self, share: Value) -> Self {
        self + (other - self) * share
    }
}

impl<const N: usize> Index<usize> for Vector<N> {
    type Output = Value;
    fn index(&self, index: usize) -> &Value {
        &self.0[index]
    }
}

impl<const N: usize> From<Value> for Vector<N> {
    fn from(value: Value) -> Self {
        Self([value; N])
    }
}

impl<const N: usize> From<f32> for Vector<N> {
    fn from(number: f32) -> Self {
        Value::from(number).into()
    }
}

impl<const N: usize> From<[f32; N]> for Vector<N> {
    fn from(numbers: [f32; N]) -> Self {
        Self(numbers.map(Value::from))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<const N: usize, T: Into<Vector<N>>> $name<T> for Vector<N> {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                self.zip(other, |a, b| a.$method(b))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
