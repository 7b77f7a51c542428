//! Puts the likeliest candidates first: by how they fit what is typed, how near they are, and how often they are used.

use std::cmp::Reverse;

use hir::candidates::{Candidate, CandidateKind, Candidates, Distance, NameCounts, project_name_counts};
use hir_def::Reach;
use rustc_hash::FxHashSet;

use crate::analysis::Document;

/// How many bytes on each side of the caret count as near it. They are scanned at each request, whose time must not
/// grow with the file.
const NEARBY: usize = 4096;

/// Points for each doubling of a name's uses near the caret, and in the project.
const POINTS_FOR_NEARBY_USE: f32 = 15.0;
const POINTS_FOR_PROJECT_USE: f32 = 7.0;
/// Points for a function that takes as many arguments as are written.
const POINTS_FOR_ARITY: f32 = 100.0;

fn points_for(distance: Distance) -> f32 {
    match distance {
        Distance::Here | Distance::Module => 40.0,
        Distance::Visible => 0.0,
        Distance::Far => -100.0,
    }
}

/// Also drops each candidate that a likelier one repeats.
pub(super) fn sort(document: Document<'_>, found: &mut Candidates, reach: Reach) {
    let needs_counts = found.all.iter().any(|it| it.distance != Distance::Here);
    let nearby = if needs_counts { nearby_counts(document, found) } else { NameCounts::default() };
    let project = (needs_counts && reach == Reach::Workspace).then(|| project_name_counts(document.db));
    let (qualifier, call) = (found.qualifier.clone(), found.call);

    let points = |candidate: &Candidate| {
        let doublings =
            |counts: &NameCounts| (1.0 + counts.get(qualifier.as_deref(), &candidate.name) as f32).log2();
        let takes_arguments = candidate.member().is_some_and(|member| match call.arity {
            Some(arity) => member.arities().contains(&arity),
            None => call.is_piped && member.arity > 0,
        });
        points_for(candidate.distance)
            + POINTS_FOR_NEARBY_USE * doublings(&nearby)
            + POINTS_FOR_PROJECT_USE * project.map_or(0.0, doublings)
            + if takes_arguments { POINTS_FOR_ARITY } else { 0.0 }
    };
    // The sort is stable, so what is declared for this very place stays in the order that it was listed in.
    found.all.sort_by_cached_key(|candidate| {
        let rank = || (Reverse(points(candidate) as i32), candidate.name.len(), identity(candidate));
        (candidate.fit, (candidate.distance != Distance::Here).then(rank))
    });
    let mut seen = FxHashSet::default();
    found.all.retain(|candidate| seen.insert((identity(candidate), std::mem::discriminant(&candidate.kind))));
}

/// What tells a candidate from the others of its kind: its name, its arity, and the full name that it stands for.
fn identity(candidate: &Candidate) -> (String, Option<u8>, Option<String>) {
    let full_name = match &candidate.kind {
        CandidateKind::UnaliasedModule { full_name, .. } => Some(full_name.to_string()),
        _ => None,
    };
    (candidate.name.to_string(), candidate.member().map(|member| member.arity), full_name)
}

fn nearby_counts(document: Document<'_>, found: &Candidates) -> NameCounts {
    let (text, caret) = (document.text(), usize::from(found.typed.end()));
    let start = text.floor_char_boundary(caret.saturating_sub(NEARBY));
    NameCounts::of_text(&text[start..text.floor_char_boundary(caret + NEARBY)])
}
