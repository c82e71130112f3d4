use super::*;

#[test]
fn a_seed_gives_the_same_clip() {
    assert!(clip(3) == clip(3));
    assert!(clip(3).current.color != clip(4).current.color);
}

/// The mean error of `previous` after a warp by the motion vectors, each of whose axes is multiplied by a factor.
fn warp_error(clip: &Clip, factors: [f32; 2]) -> f32 {
    let Rendered { color, motion, jitter, .. } = &clip.current;
    let ratio = [0, 1].map(|axis| SIZE[axis] as f32 / motion.size()[axis] as f32);
    let errors = Picture::from_fn(motion.size(), |column, row| {
        let at = [0, 1].map(|axis| ([column, row][axis] as f32 + 0.5 - jitter[axis]) * ratio[axis] - 0.5);
        let [x, y] = [0, 1].map(|axis| at[axis] + factors[axis] * motion.pixel(column, row)[axis] * ratio[axis]);
        [(clip.previous.color.sample(x, y, 1) - color.sample(at[0], at[1], 1)).abs()]
    });
    errors.data.iter().sum::<f32>() / errors.data.len() as f32
}

#[test]
fn motion_vectors_lead_to_the_previous_frame() {
    // Most clips are meant to defeat their vectors, so only those without such effects count.
    let plain =
        "still pan dolly strafe orbit follow walls crates poles fence wires foliage figures movers fog dark soft";
    let is_plain = |clip: &Clip| clip.name.split(' ').skip(1).all(|tag| plain.split(' ').any(|it| it == tag));
    let clips: Vec<_> = (0..200).map(clip).filter(is_plain).take(6).collect();
    let error = |factors| clips.iter().map(|clip| warp_error(clip, factors)).sum::<f32>();
    let warped = error([1.0, 1.0]);
    for (factors, margin) in [([0.0, 0.0], 1.7), ([-1.0, -1.0], 1.7), ([1.0, -1.0], 1.3), ([1.5, 1.5], 1.3)] {
        let wrong = error(factors);
        assert!(wrong > margin * warped, "{factors:?} gives {wrong}, and the true motion {warped}");
    }
}
