//! Which variables are in scope during a walk.

use rustc_hash::FxHashMap;

/// Numbers the bindings of one walk, in the order in which it meets them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId(u32);

impl BindingId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Indexes [`Variables::into_scopes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableScopeId(u32);

impl VariableScopeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The variables at some place: one binding, and those that were in scope before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VariableScope {
    pub binding: BindingId,
    pub outer: Option<VariableScopeId>,
}

/// What a variable's name leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    Bound(BindingId),
    /// The walked code does not bind it, but the code before that may.
    Outer,
    Unbound,
}

/// A function or a quote sees none of the variables around it, so it has a frame of its own.
/// The first frame is that of the code around the walk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct FrameId(u32);

#[derive(Default)]
struct Frame {
    /// The frame that is asked for a name which this one lacks.
    parent: Option<FrameId>,
    scope: Option<VariableScopeId>,
}

/// A binding that came into scope, and what that replaced.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    frame: FrameId,
    name: &'a str,
    binding: BindingId,
    shadowed: Option<BindingId>,
}

pub struct Variables<'a> {
    visible: FxHashMap<(FrameId, &'a str), BindingId>,
    /// What is in scope, in the order in which it came.
    entries: Vec<Entry<'a>>,
    frames: Vec<Frame>,
    scopes: Vec<VariableScope>,
    /// For each binding, the one of the same name that it shadowed when it was made.
    shadowed: Vec<Option<BindingId>>,
    /// The first binding of the pattern that is being walked.
    pattern_start: Option<usize>,
}

impl Default for Variables<'_> {
    fn default() -> Self {
        Variables {
            visible: FxHashMap::default(),
            entries: Vec::new(),
            frames: vec![Frame::default()],
            scopes: Vec::new(),
            shadowed: Vec::new(),
            pattern_start: None,
        }
    }
}

impl<'a> Variables<'a> {
    /// Every scope that the walk has been in.
    pub fn into_scopes(self) -> Vec<VariableScope> {
        self.scopes
    }

    pub(super) fn new_frame(&mut self, parent: Option<FrameId>) -> FrameId {
        let scope = parent.and_then(|parent| self.scope(parent));
        self.frames.push(Frame { parent, scope });
        FrameId(self.frames.len() as u32 - 1)
    }

    pub(super) fn scope(&self, frame: FrameId) -> Option<VariableScopeId> {
        self.frames[frame.0 as usize].scope
    }

    pub(super) fn look_up(&self, frame: FrameId, name: &'a str) -> Lookup {
        match self.visible.get(&(frame, name)) {
            Some(binding) => Lookup::Bound(*binding),
            None => self.look_up_around(frame, name),
        }
    }

    fn look_up_around(&self, mut frame: FrameId, name: &'a str) -> Lookup {
        while let Some(parent) = self.frames[frame.0 as usize].parent {
            if let Some(binding) = self.visible.get(&(parent, name)) {
                return Lookup::Bound(*binding);
            }
            frame = parent;
        }
        if frame == FrameId::default() { Lookup::Outer } else { Lookup::Unbound }
    }

    /// As [`Variables::look_up`], but blind to what the current pattern has bound so far.
    pub(super) fn look_up_before_pattern(&self, frame: FrameId, name: &'a str) -> Lookup {
        match self.in_pattern(frame, name).map(|own| self.shadowed[own.index()]) {
            Some(Some(earlier)) => Lookup::Bound(earlier),
            Some(None) => self.look_up_around(frame, name),
            None => self.look_up(frame, name),
        }
    }

    /// The binding of this name, if the current pattern made it.
    pub(super) fn in_pattern(&self, frame: FrameId, name: &'a str) -> Option<BindingId> {
        let start = self.pattern_start?;
        self.visible.get(&(frame, name)).copied().filter(|binding| binding.index() >= start)
    }

    /// Starts a pattern. The result is for [`Variables::end_pattern`].
    pub(super) fn start_pattern(&mut self) -> Option<usize> {
        self.pattern_start.replace(self.shadowed.len())
    }

    pub(super) fn end_pattern(&mut self, outer: Option<usize>) {
        self.pattern_start = outer;
    }

    pub(super) fn bind(&mut self, frame: FrameId, name: &'a str) -> BindingId {
        let binding = BindingId(self.shadowed.len() as u32);
        let shadowed = self.show(frame, name, binding);
        self.shadowed.push(shadowed);
        binding
    }

    /// Gives the binding that this one shadows.
    fn show(&mut self, frame: FrameId, name: &'a str, binding: BindingId) -> Option<BindingId> {
        let shadowed = self.visible.insert((frame, name), binding);
        self.entries.push(Entry { frame, name, binding, shadowed });
        let scope = VariableScopeId(self.scopes.len() as u32);
        let outer = self.frames[frame.0 as usize].scope.replace(scope);
        self.scopes.push(VariableScope { binding, outer });
        shadowed
    }

    pub(super) fn mark(&self) -> usize {
        self.entries.len()
    }

    /// Takes out of scope what came into it since `mark`.
    pub(super) fn undo(&mut self, mark: usize) {
        for Entry { frame, name, shadowed, .. } in self.entries.drain(mark..).rev() {
            match shadowed {
                Some(shadowed) => self.visible.insert((frame, name), shadowed),
                None => self.visible.remove(&(frame, name)),
            };
            let scope = &mut self.frames[frame.0 as usize].scope;
            *scope = scope.and_then(|innermost| self.scopes[innermost.index()].outer);
        }
    }

    /// As [`Variables::undo`], but keeps the bindings in `hidden` for [`Variables::reveal`].
    pub(super) fn hide_since(&mut self, mark: usize, hidden: &mut Vec<Entry<'a>>) {
        if self.entries.len() > mark {
            hidden.extend_from_slice(&self.entries[mark..]);
            self.undo(mark);
        }
    }

    pub(super) fn reveal(&mut self, hidden: Vec<Entry<'a>>) {
        for entry in hidden {
            self.show(entry.frame, entry.name, entry.binding);
        }
    }
}
