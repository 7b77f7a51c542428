//! References, implementations, the call hierarchy and rename.
