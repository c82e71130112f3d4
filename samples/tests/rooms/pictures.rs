//! Each technique leaves the picture as its reference draws it.

use super::{LOSSLESS, Shot, Studio, differing, random_views, seen_from, validated};
use glam::{Quat, Vec3, vec3};
use upframe_samples::renderer::{CULLS, Drawing, Techniques};
use upframe_samples::scene::Scene;
use upframe_samples::scene::rooms::{Instance, Material, Pose, Shape};

const PLAIN: Techniques = Techniques { drawing: Drawing::Plain, ..LOSSLESS };
const UNCACHED: Techniques = Techniques { cached_shadows: false, ..LOSSLESS };

/// Where two surfaces cross at exactly one depth, the order of drawing chooses the colour.
fn assert_same(what: &str, shots: &[Shot], references: &[Shot]) {
    for (index, (shot, reference)) in shots.iter().zip(references).enumerate() {
        let [depth, color] =
            [differing(&shot.depth, &reference.depth, 0.0), differing(&shot.color, &reference.color, 0.5)];
        println!("{what}, view {index}: {depth} depths and {color} colours differ");
        assert!(depth == 0 && color <= 2, "{what}, view {index}: {depth} depths and {color} colours differ");
    }
}

#[test]
fn lossless_culls_clusters_and_the_suns_cascades_match_their_references() {
    Studio::run(Scene::rooms(0, [2, 2]), |studio| {
        let views = random_views(10);
        let shots = studio.shoot_all(LOSSLESS, &views);
        for (index, cull) in CULLS.iter().enumerate() {
            let culled: u32 = shots.iter().map(|shot| shot.counts.culled[index]).sum();
            let lossy = cull.ends_with("size") || cull.ends_with("distance");
            assert_eq!(culled == 0, lossy, "{cull} removed {culled} triangles");
        }
        assert!(shots.iter().any(|shot| shot.counts.lights < 16), "no light was ever left out");
        assert!(shots.iter().any(|shot| shot.counts.casters_hidden > 0), "the caches' pyramids culled nothing");
        let every_light = studio.shoot_all(Techniques { clustered_lights: false, ..LOSSLESS }, &views);
        assert_same("clusters", &shots, &every_light);

        // The fan's shadow under a skylight. A cascade's texels are not those of the sun's map, so its edges differ.
        let floor = [0.0, 0.3].map(|time| seen_from(vec3(2.6, 2.4, -1.0), vec3(-0.1, -1.0, -0.1), time));
        let (cached, uncached) = (studio.shoot_all(LOSSLESS, &floor), studio.shoot_all(UNCACHED, &floor));
        let [edges, moved] = [0, 1].map(|time| differing(&cached[0].color, &uncached[time].color, 24.0));
        println!("sun: {edges} pixels differ, and {moved} from a later frame");
        assert!(moved > 500 && edges < moved / 5, "{edges} pixels differ, and {moved} from a later frame");

        let plain = studio.shoot_all(Techniques { clustered_lights: false, ..PLAIN }, &views);
        assert_same("culls", &shots, &plain);
    });
}

/// On a device without multi-draws or counts, which tests that way of drawing too.
#[test]
fn the_lights_caches_match_maps_of_everything() {
    let mut scene = Scene::rooms(3, [2, 2]);
    let pose = Pose { position: Vec3::Y * 3.8, scale: 1.0, turn: Quat::IDENTITY };
    let roof_against_the_sun =
        Instance { shape: Shape::Ground, material: Material::Wood, tint: Vec3::ONE, pose, motion: None };
    scene.rooms.as_mut().unwrap().instances.push(roof_against_the_sun);
    Studio::run_on(&validated(), scene, |studio| {
        let on_tour = [0.6, 6.3].map(|time| (studio.renderer.scene().camera(time), time));
        let views = on_tour.map(|(camera, time)| seen_from(camera.eye, camera.direction - Vec3::Y * 0.3, time));
        let cached = studio.shoot_all(LOSSLESS, &views);
        assert!(cached.iter().all(|shot| shot.counts.shadow_triangles > 0));
        assert_same("caches", &cached, &studio.shoot_all(Techniques { cached_shadows: false, ..PLAIN }, &views));
    });
}
