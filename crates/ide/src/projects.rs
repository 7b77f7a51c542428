//! What Mix projects say about where their code is.
