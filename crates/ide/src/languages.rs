//! Tokens, trees, literals and languages of the embedder's own.
