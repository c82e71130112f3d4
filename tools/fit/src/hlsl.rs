//! Weights as shader source: one function a network, one statement for two sums, and no term for what was pruned.

use crate::weights::{Layer, Weights};

const HEADER: &str = "// Written by tools/fit. The types are in upscale/networks.hlsli.\n";
const LINE_LENGTH: usize = 120;

/// `history_filter` becomes `HistoryFilter`.
fn type_name(network: &str) -> String {
    network.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// The sums of two rows, one after the other in `rows`.
fn sums(layer: &Layer, rows: &[f32]) -> String {
    let pair = |column: usize| [rows[column], rows[layer.width() + column]];
    let literal = |[first, second]: [f32; 2]| format!("real2({first:.4}, {second:.4})");
    let mut text = literal(pair(layer.inputs.len()));
    let mut line_length = LINE_LENGTH / 2;
    for (column, input) in layer.inputs.iter().enumerate().filter(|(column, _)| pair(*column) != [0.0; 2]) {
        let term = format!(" + {} * {input}", literal(pair(column)));
        if line_length + term.len() + 2 > LINE_LENGTH {
            text += "\n       ";
            line_length = 7;
        }
        text += &term;
        line_length += term.len();
    }
    text
}

pub fn write(weights: &Weights) -> String {
    let mut text = HEADER.to_string();
    for layers in weights.layers.chunk_by(|first, second| first.network == second.network) {
        let (name, kind) = (layers[0].network, type_name(layers[0].network));
        let argument = if layers[0].inputs.is_empty() { String::new() } else { format!("{kind}Features x") };
        text += &format!("\n{kind}Result {name}({argument}) {{\n    {kind}Result y = ({kind}Result)0;\n");
        for layer in layers {
            for (index, (rows, names)) in
                layer.values.chunks(2 * layer.width()).zip(layer.outputs.chunks(2)).enumerate()
            {
                let sums = sums(layer, rows);
                text += &match layer.hidden {
                    true => format!("    real2 h{index} = saturate({sums});\n"),
                    false => format!("    unpack({}, {}, {sums});\n", names[0], names[1]),
                };
            }
        }
        text += "    return y;\n}\n";
    }
    text
}

/// Sets `weights`, which have the model's shape, from what [`write()`] wrote.
pub fn read(text: &str, weights: &mut Weights) -> Result<(), String> {
    let mut statements = text.split(';').filter(|statement| statement.contains("real2("));
    for layer in &mut weights.layers {
        let width = layer.width();
        for (rows, names) in layer.values.chunks_mut(2 * width).zip(layer.outputs.chunks(2)) {
            let wrong = |what: &str| format!("{} of {}: {what}", names[0], layer.network);
            rows.fill(0.0);
            for term in statements.next().ok_or(wrong("missing"))?.split("real2(").skip(1) {
                let words: Vec<_> =
                    term.split([',', ')', '*', '+', ' ', '\n', '\r']).filter(|word| !word.is_empty()).collect();
                let column = match words[..] {
                    [_, _] => Some(width - 1),
                    [_, _, input] => layer.inputs.iter().position(|name| name == input),
                    _ => None,
                };
                let column = column.ok_or(wrong(&format!("the model has no term like real2({}", term.trim())))?;
                for (row, word) in words[..2].iter().enumerate() {
                    rows[row * width + column] = word.parse().map_err(|_| wrong(&format!("{word} is not a number")))?;
                }
            }
        }
    }
    match statements.next() {
        Some(_) => Err("there are more sums than the model has".into()),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use upframe_vk::Preset;

    use super::*;
    use crate::model::{Design, Model};

    fn shipped(design: Design) -> String {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shaders-hlsl/upscale/weights");
        std::fs::read_to_string(format!("{folder}/{}.hlsli", design.name)).unwrap()
    }

    #[test]
    fn the_shipped_weights_fit_their_models_and_budgets_and_are_written_back_unchanged() {
        for design in [Preset::Quality, Preset::Balanced, Preset::Performance].map(Design::of) {
            let (text, (_, mut weights)) = (shipped(design), Model::new(design));
            read(&text, &mut weights).unwrap();
            assert_eq!(write(&weights), text);
            for (network, budget) in &weights.budgets {
                let rows = weights.layers.iter().filter(|layer| layer.network == *network).flat_map(Layer::rows);
                let count = rows.flat_map(|row| &row[..row.len() - 1]).filter(|weight| **weight != 0.0).count();
                assert!((budget * 9 / 10..=*budget).contains(&count), "{} {network}: {count}", design.name);
            }
        }
    }

    #[test]
    fn weights_of_another_model_are_refused_by_name() {
        let design = Design::of(Preset::Performance);
        let error = read(&shipped(design).replace("x.miss", "x.hint0"), &mut Model::new(design).1).unwrap_err();
        assert!(error.contains("control") && error.contains("x.hint0"), "{error}");
    }
}
