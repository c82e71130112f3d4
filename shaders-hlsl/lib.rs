//! Upframe's shaders as SPIR-V permutations with reflection data.
