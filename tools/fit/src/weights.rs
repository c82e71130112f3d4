//! The fitted numbers, as named layers.

use crate::autodiff::{Value, dense};
use crate::model::Size;

/// Weighted sums. A weight of exactly zero is pruned: it costs nothing and stays zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The shader function that it is part of.
    pub network: &'static str,
    /// A hidden layer's sums are saturated, and its network's output layer follows it.
    pub hidden: bool,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// One row an output, of which there is an even number: a weight for each input, then the bias.
    pub values: Vec<f32>,
}

impl Layer {
    pub fn width(&self) -> usize {
        self.inputs.len() + 1
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f32> {
        self.values.chunks_exact(self.width())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Weights {
    pub layers: Vec<Layer>,
    /// Each network with the number of weights that it may keep, biases aside.
    pub budgets: Vec<(&'static str, usize)>,
}

impl Weights {
    /// Adds to the pass being traced a network whose outputs see both the features and one hidden layer.
    /// Each output has a name and a first bias; `spread` scales its first weights.
    pub(crate) fn network(
        &mut self,
        name: &'static str,
        features: &[(&str, Value)],
        size: Size,
        outputs: &[(&str, f32)],
        spread: f32,
    ) -> Vec<Value> {
        let mut inputs: Vec<_> = features.iter().map(|(name, value)| (format!("x.{name}"), *value)).collect();
        let units: Vec<_> =
            (0..size.hidden).map(|unit| (format!("h{}.{}", unit / 2, ["x", "y"][unit % 2]), 0.3)).collect();
        let sums = self.layer(name, true, &inputs, &units, 0.7);
        inputs.extend(units.into_iter().zip(sums).map(|((name, _), sum)| (name, sum.saturate())));
        self.budgets.push((name, size.weights));
        self.layer(name, false, &inputs, &results(outputs), spread)
    }

    /// Adds numbers that are the same at every pixel.
    pub(crate) fn constants(&mut self, name: &'static str, first: &[(&str, f32)]) -> Vec<Value> {
        self.layer(name, false, &[], &results(first), 0.0)
    }

    fn layer(
        &mut self,
        network: &'static str,
        hidden: bool,
        inputs: &[(String, Value)],
        outputs: &[(String, f32)],
        spread: f32,
    ) -> Vec<Value> {
        let mut random = fastrand::Rng::with_seed(self.layers.len() as u64);
        let reach = spread * (3.0 / inputs.len() as f32).sqrt();
        let mut values = Vec::new();
        for (_, bias) in outputs {
            values.extend(inputs.iter().map(|_| reach * (2.0 * random.f32() - 1.0)));
            // Not quite zero, which would mean pruned.
            values.push(bias + 1e-6);
        }
        let (names, inputs): (_, Vec<_>) = inputs.iter().cloned().unzip();
        let outputs: Vec<_> = outputs.iter().map(|(name, _)| name.clone()).collect();
        let sums = dense(self.layers.len(), &inputs, outputs.len());
        self.layers.push(Layer { network, hidden, inputs: names, outputs, values });
        sums
    }

    /// A zero for every weight.
    pub(crate) fn zeros(&self) -> Vec<Vec<f32>> {
        self.layers.iter().map(|layer| vec![0.0; layer.values.len()]).collect()
    }
}

fn results(outputs: &[(&str, f32)]) -> Vec<(String, f32)> {
    outputs.iter().map(|(name, bias)| (format!("y.{name}"), *bias)).collect()
}
