//! Weights as shader source: one function a network, one statement for two sums, and no term for what was pruned.

use crate::weights::DenseLayer;

const LINE_LENGTH: usize = 120;

/// `history_filter` becomes `HistoryFilter`.
fn type_name(network: &str) -> String {
    network.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// The sums of two rows, one after the other in `rows`.
fn sums(layer: &DenseLayer, rows: &[f32]) -> String {
    let pair = |column: usize| [rows[column], rows[layer.width() + column]];
    let literal = |[first, second]: [f32; 2]| format!("real2({first:.4}, {second:.4})");
    let mut text = literal(pair(layer.inputs.len()));
    let mut line_length = LINE_LENGTH / 2 + 12;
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

/// A function for each network of `layers`, whose name starts with `prefix`.
pub fn functions(prefix: &str, layers: &[DenseLayer]) -> String {
    let mut text = String::new();
    for layers in layers.chunk_by(|first, second| first.network == second.network) {
        let name = &layers[0].network;
        let kind = type_name(name);
        let argument = if layers[0].inputs.is_empty() { String::new() } else { format!("{kind}Features x") };
        text += &format!("\n{kind}Result {prefix}{name}({argument}) {{\n    {kind}Result y = ({kind}Result)0;\n");
        for layer in layers {
            for (rows, names) in layer.values.chunks(2 * layer.width()).zip(layer.outputs.chunks(2)) {
                let sums = sums(layer, rows);
                text += &match layer.hidden {
                    true => format!("    real2 {} = saturate({sums});\n", names[0].trim_end_matches(".x")),
                    false => format!("    unpack({}, {}, {sums});\n", names[0], names[1]),
                };
            }
        }
        text += "    return y;\n}\n";
    }
    text
}

/// The include file for the layers of the upscaler's preset with this name.
pub fn write(preset: &str, layers: &[DenseLayer]) -> String {
    let origin = format!("Generated from tools/fit/weights/{preset}.json. The types are in upscale/networks.hlsli.");
    include_file(&format!("upscale_weights_{preset}_hlsli"), &origin, &functions("", layers))
}

/// A whole include: its opening comment, its guard, and `body`.
pub fn include_file(guard: &str, comment: &str, body: &str) -> String {
    format!("// {comment}\n#ifndef {guard}\n#define {guard}\n{body}#endif\n")
}
