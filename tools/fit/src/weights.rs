//! The trained numbers, as named layers.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use upframe_capture::{Error, Result};

use crate::autodiff::{Value, dense};

/// A network's inputs, each with the name that it has in the shader.
pub(crate) type Features = Vec<(&'static str, Value)>;
/// A network's outputs, by the names that they have in the shader.
pub(crate) type Outputs = BTreeMap<&'static str, Value>;

/// The size of a network.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The units of each hidden layer.
    pub hidden: &'static [usize],
    /// The weights that pruning leaves, biases aside. Each costs about one instruction on a phone.
    pub weights: usize,
}

/// Weighted sums. A weight of exactly zero is pruned: it costs nothing and stays zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DenseLayer {
    /// The shader function that it is part of.
    pub network: String,
    /// A hidden layer's sums are saturated, and every later layer of its network sees them.
    pub hidden: bool,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// One row an output, of which there is an even number: a weight for each input, then the bias.
    pub values: Vec<f32>,
}

impl DenseLayer {
    pub fn width(&self) -> usize {
        self.inputs.len() + 1
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.width())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights {
    pub layers: Vec<DenseLayer>,
    /// Each network with the number of weights that it may keep.
    pub budgets: Vec<(&'static str, usize)>,
    /// Chooses the first weights.
    pub(crate) seed: u64,
}

impl Weights {
    /// Adds a network to the pass being traced. Each layer sees the features and all hidden units before it.
    /// Each output has a name and an initial bias.
    pub(crate) fn network(
        &mut self,
        name: &'static str,
        features: &[(&str, Value)],
        size: Size,
        outputs: &[(&'static str, f32)],
    ) -> Outputs {
        // A fit starts with hidden units in their linear range, and with outputs close to their biases.
        const HIDDEN_BIAS: f32 = 0.3;
        const HIDDEN_SPREAD: f32 = 0.7;
        const OUTPUT_SPREAD: f32 = 0.05;
        let mut inputs: Vec<_> = features.iter().map(|(name, value)| (format!("x.{name}"), *value)).collect();
        for count in size.hidden {
            let first = inputs.len() - features.len();
            let unit = |unit: usize| (format!("h{}.{}", unit / 2, ["x", "y"][unit % 2]), HIDDEN_BIAS);
            let units: Vec<_> = (first..first + count).map(unit).collect();
            let sums = self.layer(name, true, &inputs, &units, HIDDEN_SPREAD);
            inputs.extend(units.into_iter().zip(sums).map(|((name, _), sum)| (name, sum.saturate())));
        }
        self.budgets.push((name, size.weights));
        let results: Vec<_> = outputs.iter().map(|(name, bias)| (format!("y.{name}"), *bias)).collect();
        let sums = self.layer(name, false, &inputs, &results, OUTPUT_SPREAD);
        outputs.iter().map(|(name, _)| *name).zip(sums).collect()
    }

    fn layer(
        &mut self,
        network: &str,
        hidden: bool,
        inputs: &[(String, Value)],
        outputs: &[(String, f32)],
        spread: f32,
    ) -> Vec<Value> {
        let mut random = Rng::with_seed(self.seed << 8 | self.layers.len() as u64);
        let limit = spread * (3.0 / inputs.len() as f32).sqrt();
        let mut values = Vec::new();
        for (_, bias) in outputs {
            values.extend(inputs.iter().map(|_| limit * (2.0 * random.f32() - 1.0)));
            // Not quite zero, which would mean pruned.
            values.push(bias + 1e-6);
        }
        let (names, inputs): (_, Vec<_>) = inputs.iter().cloned().unzip();
        let outputs: Vec<_> = outputs.iter().map(|(name, _)| name.clone()).collect();
        let sums = dense(self.layers.len(), &inputs, outputs.len());
        self.layers.push(DenseLayer { network: network.into(), hidden, inputs: names, outputs, values });
        sums
    }

    /// Takes the values of trained `layers`, if they have the same inputs and outputs as these.
    pub(crate) fn replace(&mut self, name: &str, layers: &[DenseLayer]) -> Result<()> {
        let shape = |layer: &DenseLayer| (DenseLayer { values: Vec::new(), ..layer.clone() }, layer.values.len());
        let differs = |index: &usize| self.layers.get(*index).map(shape) != layers.get(*index).map(shape);
        if let Some(index) = (0..self.layers.len().max(layers.len())).find(differs) {
            return Err(Error::new(format!("layer {index} of the {name} weights does not fit the model: train again")));
        }
        self.layers = layers.to_vec();
        Ok(())
    }

    /// Replaces every weight and bias with a random number of up to `size`, to test what holds for any weights.
    pub fn randomize(&mut self, seed: u64, size: f32) {
        let mut random = Rng::with_seed(seed);
        let values = self.layers.iter_mut().flat_map(|layer| &mut layer.values);
        values.for_each(|value| *value = size * (2.0 * random.f32() - 1.0));
    }

    /// A zero for every weight.
    pub(crate) fn zeros(&self) -> Vec<Vec<f32>> {
        self.layers.iter().map(|layer| vec![0.0; layer.values.len()]).collect()
    }
}
