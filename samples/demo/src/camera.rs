//! The free camera, and the keys, mouse and fingers that steer it.

use glam::{Vec2, Vec3, vec3};
use std::collections::{HashMap, HashSet};
use upframe_samples::scene::{Camera, Scene};
use winit::keyboard::KeyCode;

const METRES_A_SECOND: f32 = 4.0;
/// Short of straight up, where the view has no right or left.
const MAX_PITCH: f32 = 1.55;
/// How far a finger moves for full speed, as a share of the window's height.
const STICK_REACH: f32 = 0.15;

/// Keys by their place on the keyboard, with their push to the right, up and ahead.
const KEYS: [(KeyCode, Vec3); 6] = [
    (KeyCode::KeyD, Vec3::X),
    (KeyCode::KeyA, Vec3::NEG_X),
    (KeyCode::KeyE, Vec3::Y),
    (KeyCode::KeyQ, Vec3::NEG_Y),
    (KeyCode::KeyW, Vec3::Z),
    (KeyCode::KeyS, Vec3::NEG_Z),
];

/// The mouse, or a finger by its number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pointer {
    /// With a button held.
    Mouse,
    /// On the screen.
    Finger(u64),
}

enum Drag {
    Look { last: Vec2 },
    Stick { centre: Vec2, tilt: Vec2 },
}

/// Follows the scene's path until it is steered. Positions are in heights of the window, from its top left corner.
#[derive(Default)]
pub struct Pilot {
    free: Option<Camera>,
    keys: HashSet<KeyCode>,
    drags: HashMap<Pointer, Drag>,
    /// Right and down, in radians, since the last frame.
    turn: Vec2,
}

impl Pilot {
    /// A key went down or up.
    pub fn key(&mut self, key: KeyCode, down: bool) {
        if down {
            self.keys.insert(key);
        } else {
            self.keys.remove(&key);
        }
    }

    /// A drag begins. A finger in the left half of a window `aspect` wide flies; all else looks.
    pub fn press(&mut self, pointer: Pointer, at: Vec2, aspect: f32) {
        let flies = pointer != Pointer::Mouse && at.x < aspect / 2.0;
        self.drags.insert(
            pointer,
            if flies { Drag::Stick { centre: at, tilt: Vec2::ZERO } } else { Drag::Look { last: at } },
        );
    }

    /// A pointer moved, pressed or not.
    pub fn drag(&mut self, pointer: Pointer, to: Vec2) {
        match self.drags.get_mut(&pointer) {
            Some(Drag::Look { last }) => self.turn += (to - std::mem::replace(last, to)) * 2.0 * Scene::FOV_Y,
            Some(Drag::Stick { centre, tilt }) => *tilt = ((to - *centre) / STICK_REACH).clamp_length_max(1.0),
            None => {}
        }
    }

    /// A drag ends.
    pub fn release(&mut self, pointer: Pointer) {
        self.drags.remove(&pointer);
    }

    /// Lets go of everything, for when no release will be heard.
    pub fn release_all(&mut self) {
        *self = Self { free: self.free, ..Self::default() };
    }

    /// Whether the camera has left the path.
    pub fn is_free(&self) -> bool {
        self.free.is_some()
    }

    /// Puts the camera back on the path, and tells whether that is a cut.
    pub fn return_to_path(&mut self) -> bool {
        self.free.take().is_some()
    }

    /// The camera `seconds` later, when the path is at `on_path`.
    pub fn advance(&mut self, on_path: Camera, seconds: f32) -> Camera {
        let pressed = KEYS.iter().filter(|(key, _)| self.keys.contains(key)).map(|(_, push)| *push);
        let tilted = self.drags.values().map(|drag| match drag {
            Drag::Stick { tilt, .. } => vec3(tilt.x, 0.0, -tilt.y),
            Drag::Look { .. } => Vec3::ZERO,
        });
        let (push, turn) = (pressed.chain(tilted).sum::<Vec3>(), std::mem::take(&mut self.turn));
        let Camera { eye, direction } = self.free.unwrap_or(on_path);
        if push == Vec3::ZERO && turn == Vec2::ZERO {
            return Camera { eye, direction };
        }
        let yaw = direction.z.atan2(direction.x) + turn.x;
        let pitch = (direction.y.asin() - turn.y).clamp(-MAX_PITCH, MAX_PITCH);
        let direction = vec3(yaw.cos() * pitch.cos(), pitch.sin(), yaw.sin() * pitch.cos());
        let way = push.x * vec3(-yaw.sin(), 0.0, yaw.cos()) + push.y * Vec3::Y + push.z * direction;
        let hurry =
            if self.keys.contains(&KeyCode::ShiftLeft) || self.keys.contains(&KeyCode::ShiftRight) { 4.0 } else { 1.0 };
        *self.free.insert(Camera { eye: eye + way * METRES_A_SECOND * hurry * seconds, direction })
    }
}
