//! `upframe run`, `upframe install-layer` and the settings.

use crate::{FRAMES, UPFRAME, built, counts, run, shows, stage};
use std::fs;

#[test]
fn the_installed_layer_is_off_unless_it_is_asked_for() {
    for (asked, removed, factor) in [(false, false, 1), (true, false, 2), (true, true, 1)] {
        let stage = stage("installed");
        stage.run(stage.command(UPFRAME).arg("install-layer"), 0);
        if removed {
            assert!(stage.run(stage.command(UPFRAME).args(["install-layer", "--remove"]), 0).contains("Removed"));
        }
        let mut program = stage.command(built().join("program"));
        stage.run(program.arg("plain").envs(asked.then_some(("UPFRAME", "1"))).env("UPFRAME_REPORT", "report.json"), 0);
        shows(&stage, 0, FRAMES, factor);
        assert_eq!(stage.folder.join("report.json").exists(), factor == 2);
    }
}

#[test]
fn a_programs_table_overrides_the_file_and_an_option_overrides_both() {
    for (name, options, factor) in [("other", "", 1), ("Program", "", 3), ("program", "--factor 2", 2)] {
        let stage = stage("settings");
        fs::create_dir(stage.folder.join("upframe")).unwrap();
        fs::write(stage.folder.join("upframe/layer.toml"), format!("factor = 1\n[program.{name}]\nfactor = 3"))
            .unwrap();
        stage.run(&mut run(&stage, options, "program plain"), 0);
        shows(&stage, 0, FRAMES, factor);
    }
}

#[test]
fn wrong_settings_are_named_and_the_program_runs_as_it_is() {
    for (text, variable, named) in [
        ("factor = 9", "", "`factor` is 9, but must be 1 to 4"),
        ("fuctor = 2", "", "own.toml: unknown field `fuctor`"),
        ("factor = ", "", "own.toml: TOML parse error at line 1"),
        ("", "much", "UPFRAME_SHARPNESS is `much`"),
    ] {
        let stage = stage("wrong-settings");
        fs::write(stage.folder.join("own.toml"), text).unwrap();
        let mut command = run(&stage, "", "program plain");
        let log = stage.run(command.env("UPFRAME_SETTINGS", "own.toml").env("UPFRAME_SHARPNESS", variable), 0);
        assert_eq!(log.matches(named).count(), 1, "{log}");
        shows(&stage, 0, FRAMES, 1);
    }
}

#[test]
fn the_report_adds_up_the_processes_that_a_launcher_starts() {
    let stage = stage("launcher");
    let script = format!("'{0}' plain && '{0}' plain; exit 3", built().join("program").display());
    stage.run(run(&stage, "--factor 1", "sh -c").arg(script), 3);
    assert_eq!(counts(&stage), [2 * FRAMES, 0, 2 * FRAMES, 0]);
}

#[test]
fn a_request_to_end_reaches_the_program_and_the_report_is_still_written() {
    let stage = stage("terminated");
    let child = stage.start(&mut run(&stage, "", "vkcube --width 64 --height 64"));
    crate::others::first_shown(&stage, 8);
    assert!(std::process::Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
    assert_eq!(stage.finish(child).code(), Some(128 + 15));
    assert!(counts(&stage)[0] > 0);
}

#[test]
fn mistakes_are_named_before_anything_runs() {
    let stage = stage("mistakes");
    for (arguments, code, named) in [
        ("--factor 5 -- touch ran", 2, "5 is not in 1..=4"),
        ("--upscale 0.5 -- touch ran", 2, "a number from 1 to 3"),
        ("--report nowhere/report.json -- touch ran", 1, "nowhere/report.json: No such file"),
        ("-- no-such-program", 1, "cannot run no-such-program"),
        ("--report report.json -- true", 0, "the layer saw no frame"),
    ] {
        let log = stage.run(stage.command(UPFRAME).arg("run").args(arguments.split(' ')), code);
        assert!(log.contains(named) && !stage.folder.join("ran").exists(), "{log}");
    }
    // A link and not a copy, which another thread's child could still have open for writing.
    fs::hard_link(UPFRAME, stage.folder.join("upframe")).unwrap();
    let log = stage.run(stage.command(stage.folder.join("upframe")).args(["run", "true"]), 1);
    assert!(log.contains("libVkLayer_upframe.so: the layer is not there"), "{log}");
}
