//! Puts the renderer's SPIR-V into `OUT_DIR`: compiled with the `compile` feature and DXC, otherwise from `prebuilt/`.

use std::{collections::BTreeMap, env, error::Error, fs, path::PathBuf};

/// Files of `shaders/`, with their programs. A program has the entry points `NAME_vs` and `NAME_ps`, unless its name
/// ends in `_cs`: then it is a compute shader.
const PROGRAMS: &[(&str, &[&str])] = &[
    ("scene.hlsl", &["surface", "shadow", "sky", "particle"]),
    ("driven/animate.hlsl", &["animate_cs"]),
    ("driven/cull.hlsl", &["cull_instances_cs", "cull_chunks_cs", "write_draws_cs", "write_indices_cs"]),
    ("driven/depth.hlsl", &["depth", "caster", "restore"]),
    ("driven/lights.hlsl", &["choose_lights_cs", "gather_lights_cs"]),
    ("driven/pyramid.hlsl", &["reduce_cs"]),
    ("driven/surfaces.hlsl", &["solid", "glass"]),
    ("coarse/fair.hlsl", &["light_fair_cs"]),
    ("coarse/rooms.hlsl", &["light_rooms_cs"]),
    ("finish.hlsl", &["finish"]),
    ("panel.hlsl", &["panel"]),
];

/// The text of each file by its path within `shaders/`, which is also how it is included.
type Sources = BTreeMap<String, String>;

fn read_sources(folder: &str, sources: &mut Sources) -> Result<(), Box<dyn Error>> {
    for entry in fs::read_dir(format!("shaders/{folder}"))? {
        let entry = entry?;
        let path = format!("{folder}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            read_sources(&format!("{path}/"), sources)?;
        } else if path.ends_with(".hlsl") || path.ends_with(".hlsli") {
            sources.insert(path, fs::read_to_string(entry.path())?);
        }
    }
    Ok(())
}

/// FNV-1a, blind to the line endings of the checkout.
fn fingerprint(sources: &Sources) -> String {
    let bytes = sources.values().flat_map(|text| text.bytes()).filter(|&byte| byte != b'\r');
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

#[cfg(feature = "compile")]
fn compile(dxc: PathBuf, sources: &Sources, file: &str, entry: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    struct Includes<'a>(&'a Sources);
    impl hassle_rs::DxcIncludeHandler for Includes<'_> {
        fn load_source(&mut self, asked: String) -> Option<String> {
            // DXC puts the including file's folder in front of the path.
            let asked = format!("/{}", asked.replace('\\', "/"));
            self.0.iter().find(|(path, _)| asked.ends_with(&format!("/{path}"))).map(|(_, text)| text.clone())
        }
    }
    let dxc = hassle_rs::Dxc::new(Some(dxc))?;
    let (compiler, library) = (dxc.create_compiler()?, dxc.create_library()?);
    let text = library.create_blob_with_encoding_from_str(&sources[file])?;
    let profile = format!("{}_6_0", &entry[entry.len() - 2..]);
    let arguments = ["-spirv", "-HV", "2021", "-fspv-target-env=vulkan1.1", "-WX"];
    match compiler.compile(&text, file, entry, &profile, &arguments, Some(&mut Includes(sources)), &[]) {
        Ok(compiled) => Ok(compiled.get_result()?.to_vec()),
        Err((failed, _)) => Err(library.get_blob_as_string(&failed.get_error_buffer()?.into())?.into()),
    }
}

fn spirv(sources: &Sources, file: &str, entry: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    #[cfg(feature = "compile")]
    if let Some(dxc) = env::var_os("DXC_LIBRARY") {
        return compile(dxc.into(), sources, file, entry);
    }
    if fs::read_to_string("prebuilt/fingerprint")?.trim() != fingerprint(sources) {
        return Err(format!(
            "samples/prebuilt/ was not made from the present {file} or its neighbours: run samples/refresh-shaders"
        )
        .into());
    }
    Ok(fs::read(format!("prebuilt/{entry}.spv"))?)
}

fn build() -> Result<(), Box<dyn Error>> {
    let (out, mut sources) = (PathBuf::from(env::var("OUT_DIR")?), Sources::new());
    read_sources("", &mut sources)?;
    for (file, programs) in PROGRAMS {
        for name in *programs {
            let stages: &[&str] = if name.ends_with("_cs") { &[""] } else { &["_vs", "_ps"] };
            for entry in stages.iter().map(|stage| format!("{name}{stage}")) {
                fs::write(out.join(format!("{entry}.spv")), spirv(&sources, file, &entry)?)?;
            }
        }
    }
    Ok(fs::write(out.join("fingerprint"), fingerprint(&sources) + "\n")?)
}

fn main() {
    println!(
        "cargo::rerun-if-changed=shaders\ncargo::rerun-if-changed=prebuilt\ncargo::rerun-if-env-changed=DXC_LIBRARY"
    );
    if let Err(error) = build() {
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
}
