//! Puts the renderer's SPIR-V into `OUT_DIR`: compiled with the `compile` feature and DXC, otherwise from `prebuilt/`.

use std::{env, error::Error, fs, path::PathBuf};

/// Each file of `shaders/`, with its programs. A program has the entry points `NAME_vs` and `NAME_ps`.
const SOURCES: [(&str, &[&str]); 3] = [
    ("shaders/scene.hlsl", &["surface", "shadow", "sky", "particle"]),
    ("shaders/finish.hlsl", &["finish"]),
    ("shaders/panel.hlsl", &["panel"]),
];

/// FNV-1a, blind to the line endings of the checkout.
fn fingerprint(source: &str) -> String {
    let bytes = source.bytes().filter(|&byte| byte != b'\r');
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

#[cfg(feature = "compile")]
fn compile(dxc: PathBuf, file: &str, entry: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let dxc = hassle_rs::Dxc::new(Some(dxc))?;
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    // The blob points into the string.
    let source = fs::read_to_string(file)?;
    let text = library.create_blob_with_encoding_from_str(&source)?;
    let profile = if entry.ends_with("_vs") { "vs_6_0" } else { "ps_6_0" };
    let arguments = ["-spirv", "-HV", "2021", "-fspv-target-env=vulkan1.1", "-WX"];
    match compiler.compile(&text, file, entry, profile, &arguments, None, &[]) {
        Ok(compiled) => Ok(compiled.get_result()?.to_vec()),
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}

fn spirv(file: &str, entry: &str, fingerprint: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    #[cfg(feature = "compile")]
    if let Some(dxc) = env::var_os("DXC_LIBRARY") {
        return compile(dxc.into(), file, entry);
    }
    if fs::read_to_string("prebuilt/fingerprint")?.trim() != fingerprint {
        return Err(format!(
            "samples/prebuilt/ was not made from the present {file} or its neighbours: run samples/refresh-shaders"
        )
        .into());
    }
    Ok(fs::read(format!("prebuilt/{entry}.spv"))?)
}

fn build() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let sources: String = SOURCES.iter().map(|(file, _)| fs::read_to_string(file)).collect::<Result<_, _>>()?;
    let fingerprint = fingerprint(&sources);
    for (file, programs) in SOURCES {
        for entry in programs.iter().flat_map(|name| [format!("{name}_vs"), format!("{name}_ps")]) {
            fs::write(out.join(format!("{entry}.spv")), spirv(file, &entry, &fingerprint)?)?;
        }
    }
    Ok(fs::write(out.join("fingerprint"), fingerprint + "\n")?)
}

fn main() {
    println!(
        "cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed=prebuilt\ncargo::rerun-if-env-changed=DXC_LIBRARY"
    );
    if let Err(error) = build() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}
