//! Upframe's effects as plans of passes, free of any graphics API.
