//! The names of the block network's features, as the shaders declare them.

const SOURCE: &str = include_str!("../../../../shaders-hlsl/interpolate/networks.hlsli");

/// The members of the struct `name` with those of the structs within it, as in `near.error`.
fn members(source: &str, name: &str) -> Vec<String> {
    let opening = format!("struct {name} {{");
    let body = source.lines().skip_while(|line| *line != opening).skip(1).take_while(|line| *line != "};");
    let declarations = body.filter_map(|line| line.split_once(';')?.0.trim().split_once(' '));
    let expand = |(kind, member): (&str, &str)| match kind {
        "real" => vec![member.to_string()],
        _ => members(source, kind).iter().map(|inner| format!("{member}.{inner}")).collect(),
    };
    declarations.flat_map(expand).collect()
}

/// In the order in which the probe writes them.
pub fn block_features() -> Vec<String> {
    members(SOURCE, "BlockFeatures")
}
