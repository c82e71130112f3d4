//! Puts the renderer's SPIR-V into `OUT_DIR`: compiled with the `compile` feature and DXC, otherwise from `prebuilt/`.

use std::{env, error::Error, fs, path::PathBuf};

const SOURCE: &str = "shaders/scene.hlsl";
const ENTRIES: [&str; 8] =
    ["surface_vs", "surface_ps", "shadow_vs", "shadow_ps", "sky_vs", "sky_ps", "particle_vs", "particle_ps"];

/// FNV-1a, blind to the line endings of the checkout.
fn fingerprint(source: &str) -> String {
    let bytes = source.bytes().filter(|&byte| byte != b'\r');
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

#[cfg(feature = "compile")]
fn compile(dxc: PathBuf, source: &str, entry: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let dxc = hassle_rs::Dxc::new(Some(dxc))?;
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    let text = library.create_blob_with_encoding_from_str(source)?;
    let profile = if entry.ends_with("_vs") { "vs_6_0" } else { "ps_6_0" };
    let arguments = ["-spirv", "-HV", "2021", "-fspv-target-env=vulkan1.1", "-WX"];
    match compiler.compile(&text, SOURCE, entry, profile, &arguments, None, &[]) {
        Ok(compiled) => Ok(compiled.get_result()?.to_vec()),
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}

fn spirv(source: &str, entry: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    #[cfg(feature = "compile")]
    if let Some(dxc) = env::var_os("DXC_LIBRARY") {
        return compile(dxc.into(), source, entry);
    }
    if fs::read_to_string("prebuilt/fingerprint")?.trim() != fingerprint(source) {
        return Err(format!("samples/prebuilt/ was not made from this {SOURCE}: run samples/refresh-shaders").into());
    }
    Ok(fs::read(format!("prebuilt/{entry}.spv"))?)
}

fn build() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let source = fs::read_to_string(SOURCE)?;
    for entry in ENTRIES {
        fs::write(out.join(format!("{entry}.spv")), spirv(&source, entry)?)?;
    }
    Ok(fs::write(out.join("fingerprint"), fingerprint(&source) + "\n")?)
}

fn main() {
    println!(
        "cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed=prebuilt\ncargo::rerun-if-env-changed=DXC_LIBRARY"
    );
    if let Err(error) = build() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}
