//! The upframe program: captures, metrics and benchmarks.
