//! Hover and signature help.

use ide::Cancellable;
use lsp_types::{Hover, SignatureHelp};

use super::context::{AtPosition, Context};

pub(super) fn hover(_: &Context<'_>, _: AtPosition) -> Cancellable<Option<Hover>> {
    Ok(None)
}

pub(super) fn signature(_: &Context<'_>, _: AtPosition) -> Cancellable<Option<SignatureHelp>> {
    Ok(None)
}
