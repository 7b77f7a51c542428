//! HEEx and EEx templates.
