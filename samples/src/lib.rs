//! A small renderer and integration examples for Upframe.
