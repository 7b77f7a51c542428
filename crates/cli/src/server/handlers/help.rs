//! Hover and signature help.

use ide::{Cancellable, Signature, TextSize};
use lsp_types::{
    Documentation, Hover, HoverContents, MarkupContent, MarkupKind, ParameterInformation, ParameterLabel,
    SignatureHelp, SignatureInformation,
};

use super::context::{AtPosition, Context};
use crate::positions::Encoding;

pub(super) fn hover(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<Hover>> {
    let Some(caret) = context.caret(at.position) else { return Ok(None) };
    Ok(context.analysis.hover(context.file, caret)?.map(|found| {
        let range = context.drift.map_or(Some(found.range), |drift| drift.back(found.range));
        Hover {
            contents: HoverContents::Markup(markdown(found.markdown)),
            range: range.map(|range| context.positions().range(range)),
        }
    }))
}

pub(super) fn signature(context: &Context<'_>, at: AtPosition) -> Cancellable<Option<SignatureHelp>> {
    let Some(caret) = context.caret(at.position) else { return Ok(None) };
    Ok(context.analysis.signature_help(context.file, caret)?.map(|help| SignatureHelp {
        signatures: help.signatures.into_iter().map(|it| information(it, context.client.encoding)).collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    }))
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn information(signature: Signature, encoding: Encoding) -> SignatureInformation {
    let column = |offset: TextSize| encoding.width(&signature.label.as_bytes()[..offset.into()]);
    let parameters = signature.parameters.iter().map(|range| ParameterInformation {
        label: ParameterLabel::LabelOffsets([column(range.start()), column(range.end())]),
        documentation: None,
    });
    SignatureInformation {
        parameters: Some(parameters.collect()),
        label: signature.label,
        documentation: signature.documentation.map(markdown).map(Documentation::MarkupContent),
        active_parameter: None,
    }
}
