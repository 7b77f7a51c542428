//! Calls: their parentheses, their arguments and their `do` blocks.

use super::comments::Bounds;
use super::rows::{Elements, Join, LastElement, Opening};
use super::{Context, Printer};
use crate::doc::{Doc, Fit, Indent};
use crate::elixir::operator::Infix;
use crate::elixir::spelling::{self, NameClass};
use crate::elixir::tree::{Id, Ids, Kind, Line, Node};
use crate::options::{Arity, Options};

/// Whether a local call that was written without parentheses may stay so.
pub(in crate::elixir) fn is_local_without_parens(name: &str, arity: usize, options: &Options) -> bool {
    let built_in = match name {
        "for" | "with" => 1..=usize::MAX,
        "cond" | "defexception" | "defguard" | "defguardp" | "defoverridable" | "defstruct"
        | "import_config" | "receive" | "try" => 1..=1,
        "alias" | "assert" | "assert_received" | "def" | "defmacro" | "defmacrop" | "defp" | "doctest"
        | "import" | "quote" | "raise" | "refute" | "refute_received" | "require" | "setup" | "setup_all"
        | "test" | "use" => 1..=2,
        "assert_receive" | "refute_receive" => 1..=3,
        "case" | "defdelegate" | "defmodule" | "destructure" | "if" | "unless" => 2..=2,
        "assert_raise" | "config" | "defrecord" | "defrecordp" | "reraise" => 2..=3,
        "assert_in_delta" | "refute_in_delta" => 3..=4,
        _ => 0..=0,
    };
    let is_listed = || {
        let mut entries = options.locals_without_parens.iter();
        entries.any(|local| {
            local.name == name && [Arity::Any, Arity::Exactly(arity as u32)].contains(&local.arity)
        })
    };
    arity > 0 && (built_in.contains(&arity) || is_listed())
}

/// When the arguments of a call are in parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parentheses {
    /// Only where the call stands among commas and has no `do` block.
    WhereNeeded,
    /// The same, for the value of a module attribute. A keyword list there keeps its brackets.
    OfAttribute,
    /// Unless it has a `do` block.
    WithoutBlock,
    /// Unless a `do` block is its only argument.
    AroundArguments,
    Always,
}

/// The arguments of a call without its `do` block.
#[derive(Clone, Copy, Debug)]
struct Arguments {
    positional: Ids,
    /// The pairs that end them.
    keywords: Ids,
    opening: Opening,
}

impl Arguments {
    fn iter(self) -> impl Iterator<Item = Id> {
        self.positional.iter().chain(self.keywords.iter())
    }

    fn context(self) -> Context {
        let is_only_one = self.positional.len() == 1 && self.keywords.is_empty();
        match self.opening {
            Opening::Bare if is_only_one => Context::OnlyBareArgument,
            Opening::Bare => Context::BareArgument,
            Opening::Bracket if is_only_one => Context::OnlyArgument,
            Opening::Bracket => Context::Argument,
        }
    }
}

impl Printer<'_, '_> {
    pub(super) fn local_call(&mut self, call: &Node, context: Context) -> Doc {
        let name = self.tree.str(call.text);
        let parentheses = if call.closing_line.is_some() {
            Parentheses::AroundArguments
        } else if is_local_without_parens(name, call.children.len(), self.options) {
            Parentheses::WhereNeeded
        } else {
            Parentheses::WithoutBlock
        };
        let name = self.docs.text(name);
        self.call(name, call, parentheses, context)
    }

    /// `@name value`, of which `call` is all but the `@`.
    pub(super) fn attribute(&mut self, call: &Node, context: Context) -> Doc {
        let name = self.docs.joined_text(&["@", self.tree.str(call.text)]);
        self.call(name, call, Parentheses::OfAttribute, context)
    }

    pub(super) fn remote_call(&mut self, call: &Node, context: Context) -> Doc {
        let receiver = self.receiver(call.left());
        if self.tree.str(call.text) == "{}" {
            let receiver = self.suffixed(receiver, ".");
            let aliases = self.tuple(call, call.arguments(), Join::AllOrNone);
            return self.docs.concat(receiver, aliases);
        }
        let name = self.name_after_dot(call);
        let callee = self.docs.concat(receiver, name);
        let is_field =
            call.arguments().is_empty() && call.closing_line.is_none() && !self.tree.is_module(call.left());
        if is_field { callee } else { self.call(callee, call, Parentheses::WithoutBlock, context) }
    }

    pub(super) fn call_of_expression(&mut self, call: &Node, context: Context) -> Doc {
        if call.kind == Kind::NestedCall {
            let callee = self.expression(call.left(), Context::BareArgument);
            return self.call(callee, call, Parentheses::Always, context);
        }
        let function = self.receiver(call.left());
        let callee = self.suffixed(function, ".");
        self.call(callee, call, Parentheses::WithoutBlock, context)
    }

    /// What stands before a dot or an access.
    pub(super) fn receiver(&mut self, id: Id) -> Doc {
        let doc = self.operand_in_parentheses(id, Context::BareArgument);
        if self.tree[id].kind == Kind::Lambda { self.in_parentheses(doc) } else { doc }
    }

    /// The dot and the name of a remote call.
    pub(super) fn name_after_dot(&mut self, call: &Node) -> Doc {
        let name = self.tree.str(call.text);
        if NameClass::of(name).is_bare_as_function() {
            self.docs.joined_text(&[".", name])
        } else {
            self.docs.joined_text(&[".\"", &spelling::escape(name, "\""), "\""])
        }
    }

    fn call(&mut self, callee: Doc, call: &Node, parentheses: Parentheses, context: Context) -> Doc {
        let all = call.arguments();
        let Some(last) = all.last() else {
            let (comments, _) =
                self.elements(all.iter(), Elements::new(Bounds::of(call), Join::AllOrNone), context);
            let empty = self.bracketed("(", comments, ")");
            return self.docs.concat(callee, empty);
        };
        if !self.is_do_block(last) {
            let may_be_bare = matches!(parentheses, Parentheses::WhereNeeded | Parentheses::OfAttribute);
            let opening =
                if may_be_bare && !context.is_among_commas() { Opening::Bare } else { Opening::Bracket };
            let arguments = self.split_arguments(all, opening, parentheses);
            let arguments = self.arguments(call, arguments, None);
            return self.docs.concat(callee, arguments);
        }
        let head = if all.len() == 1 {
            self.docs.bytes(if parentheses == Parentheses::Always { "() do" } else { " do" })
        } else {
            let keeps_them = matches!(parentheses, Parentheses::AroundArguments | Parentheses::Always);
            let opening = if keeps_them { Opening::Bracket } else { Opening::Bare };
            let arguments = self.split_arguments(all.without_last(), opening, parentheses);
            self.arguments(call, arguments, Some(" do"))
        };
        let (sections, end) = (self.sections(last), self.docs.bytes("end"));
        let block = self.docs.concat_all([head, sections, Doc::LINE, end]);
        let block = self.docs.force_unfit(block);
        let doc = self.docs.concat(callee, block);
        if context.is_bare() { self.in_parentheses(doc) } else { doc }
    }

    /// Whether the last argument of a call is to be written with `do` and `end`.
    fn is_do_block(&self, id: Id) -> bool {
        let node = &self.tree[id];
        if node.kind != Kind::Keywords || !self.options.force_do_end_blocks {
            return node.kind == Kind::DoBlock;
        }
        let mut words = node.children.iter().map(|pair| {
            let key = self.tree[pair].children.first()?;
            matches!(self.tree[key].kind, Kind::Key(_)).then(|| self.tree.text(key))
        });
        words.next() == Some(Some("do"))
            && words.all(|word| matches!(word, Some("else" | "rescue" | "catch" | "after")))
    }

    /// What stands between `do` and the line of `end`.
    fn sections(&mut self, block: Id) -> Doc {
        let block = self.tree[block];
        let mut sections = block.children.iter().peekable();
        let mut joined = None;
        while let Some(section) = sections.next() {
            let section = self.tree[section];
            let closing_line = sections.peek().map_or(block.closing_line, |next| self.key_line(*next));
            let body =
                self.section_body(section.right(), Bounds::new(self.tree[section.left()].line, closing_line));
            let mut doc = Doc::EMPTY;
            if body != Doc::EMPTY {
                let body = self.docs.concat(Doc::LINE, body);
                doc = self.docs.nest(body, Indent::By(2));
            }
            if let Some(above) = joined {
                let word = self.docs.bytes(self.tree.text(section.left()));
                doc = self.docs.concat_all([above, Doc::LINE, word, doc]);
            }
            joined = Some(doc);
        }
        joined.unwrap_or(Doc::EMPTY)
    }

    fn key_line(&self, pair: Id) -> Option<Line> {
        self.tree[self.tree[pair].left()].line
    }

    /// Tells the keywords at the end of `all` from the other arguments. A keyword list there loses its brackets.
    fn split_arguments(&mut self, all: Ids, opening: Opening, parentheses: Parentheses) -> Arguments {
        let without_keywords = Arguments { positional: all, keywords: Ids::default(), opening };
        let Some(last) = all.last().map(|last| self.tree[last]) else { return without_keywords };
        let is_keywords = match last.kind {
            Kind::Keywords => self.tree.are_pairs(last.children),
            Kind::List if parentheses != Parentheses::OfAttribute && self.tree.are_pairs(last.children) => {
                // Without any bracket, a comment before the first key would have no place.
                let below_first_key = self.key_line(last.left()).map(|line| line.saturating_add(1));
                opening == Opening::Bracket
                    || !self.comments.any_within(Bounds::new(last.line, below_first_key))
            }
            _ => false,
        };
        if is_keywords {
            Arguments { positional: all.without_last(), keywords: last.children, opening }
        } else {
            without_keywords
        }
    }

    /// The arguments with their parentheses or their leading space, and the `do` that may follow them.
    fn arguments(&mut self, call: &Node, arguments: Arguments, block_opener: Option<&str>) -> Doc {
        let has_several = arguments.positional.len() + arguments.keywords.len() > 1;
        let is_one_per_line =
            has_several && (self.keeps_line_break(call) || self.are_one_per_line(arguments.iter()));
        let join = if is_one_per_line { Join::Lines } else { Join::AllOrNone };
        let is_generator = |id| self.tree[id].kind == Kind::Binary(Infix::Generator);
        let keywords_break_alone = !arguments.keywords.is_empty()
            && !arguments.positional.is_empty()
            && !arguments.positional.iter().any(is_generator);
        let (mut doc, fit) = if keywords_break_alone {
            (self.arguments_then_keywords(call, arguments, join), Fit::Pessimistic)
        } else {
            self.arguments_alike(call, arguments, join)
        };
        if let Some(opener) = block_opener {
            doc = self.suffixed(doc, opener);
        }
        self.docs.group_with(doc, fit)
    }

    /// Arguments that break all together, unless the last one can break by itself.
    fn arguments_alike(&mut self, call: &Node, arguments: Arguments, join: Join) -> (Doc, Fit) {
        let hugs_last = join == Join::AllOrNone
            && arguments.keywords.is_empty()
            && arguments.positional.last().is_some_and(|last| self.is_hugged(last));
        let last = if hugs_last { LastElement::Hugged } else { LastElement::Plain };
        let layout = Elements { bounds: Bounds::of(call), join, opening: arguments.opening, last };
        let (doc, _) = self.elements(arguments.iter(), layout, arguments.context());
        // A single argument joins the group of the call, so that a `do` after it counts for its width.
        let doc = self.docs.ungrouped(doc);
        let doc = match arguments.opening {
            Opening::Bare => {
                let aligned = self.docs.nest_if_broken(doc, Indent::ToCursor);
                self.prefixed(" ", aligned)
            }
            Opening::Bracket => {
                let opened = self.after_opening_parenthesis(doc);
                self.before_closing_parenthesis(opened)
            }
        };
        (doc, if hugs_last { Fit::Pessimistic } else { Fit::Normal })
    }

    /// Arguments that stay on the line of the call while the keywords after them break.
    fn arguments_then_keywords(&mut self, call: &Node, arguments: Arguments, join_of_all: Join) -> Doc {
        let Arguments { positional, keywords, opening } = arguments;
        let lines_if = |condition| if condition { Join::Lines } else { Join::AllOrNone };
        let layout = Elements {
            bounds: Bounds::of(call).without_closing(),
            join: lines_if(self.keeps_line_break(call) || self.are_one_per_line(positional.iter())),
            opening,
            last: LastElement::BeforeComma,
        };
        let (positional, _) = self.elements(positional.iter(), layout, arguments.context());
        let join = lines_if(join_of_all == Join::Lines || self.are_one_per_line(keywords.iter()));
        let (keywords, _) =
            self.elements(keywords.iter(), Elements::new(Bounds::of(call), join), arguments.context());
        let keywords = self.docs.concat(if join == Join::Lines { Doc::LINE } else { Doc::BREAK }, keywords);
        match opening {
            Opening::Bare => {
                let keywords = self.docs.group_with(keywords, Fit::Optimistic);
                let all = self.docs.concat(positional, keywords);
                let aligned = self.docs.nest_if_broken(all, Indent::ToCursor);
                let spaced = self.prefixed(" ", aligned);
                self.docs.nest(spaced, Indent::By(2))
            }
            Opening::Bracket => {
                let keywords = self.docs.nest_if_broken(keywords, Indent::By(2));
                let keywords = self.before_closing_parenthesis(keywords);
                let keywords = self.docs.group_with(keywords, Fit::Optimistic);
                let opened = self.after_opening_parenthesis(positional);
                self.docs.concat(opened, keywords)
            }
        }
    }

    fn after_opening_parenthesis(&mut self, doc: Doc) -> Doc {
        let doc = self.docs.concat(Doc::SOFT_BREAK, doc);
        let doc = self.docs.nest_if_broken(doc, Indent::By(2));
        self.prefixed("(", doc)
    }

    fn before_closing_parenthesis(&mut self, doc: Doc) -> Doc {
        let doc = self.docs.concat(doc, Doc::SOFT_BREAK);
        self.suffixed(doc, ")")
    }
}
