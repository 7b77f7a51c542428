//! What a function component declares with `attr` and `slot`.

use base_db::Db;
use hir_def::forms::Form;
use smol_str::SmolStr;
use syntax::ast::{Call, Expr, Head};
use syntax::{Element, TextRange};

use super::libraries::Declaration;
pub use super::statements::Constant;
use super::statements::{self, as_call, atom, constants, string, through_attribute};
use crate::definition::Place;

/// The declarations before a component, in their order. A function that has none takes any attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Component {
    pub attributes: Vec<Attribute>,
    pub slots: Vec<Slot>,
    /// False if a computed name or another macro may declare more.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attribute {
    pub name: SmolStr,
    /// The atom that names it, in the component's file.
    pub range: TextRange,
    /// As it is written, such as `:string` or `Phoenix.HTML.Form`.
    pub type_text: String,
    pub is_required: bool,
    /// As it is written.
    pub default: Option<String>,
    /// None if it has no `values:`, or they are computed.
    pub values: Option<Vec<Constant>>,
    /// What an attribute of the type `:global` takes beside HTML's global attributes.
    pub includes: Vec<Constant>,
    /// Its options or its `include:` are computed, so that it may take more than `includes`.
    pub may_include_more: bool,
    pub doc: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slot {
    pub name: SmolStr,
    /// The atom that names it, in the component's file.
    pub range: TextRange,
    pub is_required: bool,
    pub attributes: Vec<Attribute>,
    /// False if it may have more attributes than these.
    pub is_whole: bool,
    pub doc: Option<String>,
}

impl Attribute {
    /// Whether it collects the attributes that HTML allows on every tag.
    pub fn is_global(&self) -> bool {
        self.type_text == ":global"
    }
}

impl Component {
    /// The declarations of the function whose clause covers the start of `place`, which may be that of a
    /// [`Member`](crate::Member). None if no function of one parameter stands there.
    pub fn at(db: &dyn Db, place: Place) -> Option<Component> {
        let path = statements::path_in_file(db, place.file, place.range.start());
        let (depth, name) =
            path.iter().enumerate().rev().find_map(|(depth, it)| Some((depth, component_name(*it)?)))?;
        let mut around = path[..depth].iter().rev().filter_map(|it| Call::cast(*it));
        let all = statements::of_body(&around.find(|call| call.body().is_some())?);

        // The declarations stand before the first clause, and after the function before that.
        let mut end = all.iter().position(|statement| statement.range() == path[depth].range())?;
        let mut start = 0;
        for (index, statement) in all[..end].iter().enumerate().rev() {
            if component_name(*statement) == Some(name) {
                end = index;
            } else if Call::cast(*statement).is_some_and(|call| matches!(Form::of(&call), Form::Function(_)))
            {
                start = index + 1;
                break;
            }
        }
        Some(Component::read(&all[start..end], &all[..end]))
    }

    /// Whether it has neither attributes nor slots.
    pub fn is_empty(&self) -> bool {
        self.attributes.is_empty() && self.slots.is_empty()
    }

    /// `earlier` are the statements that may set the module attributes which the declarations read.
    pub(crate) fn read<'a>(declarations: &[Element<'a>], earlier: &[Element<'a>]) -> Component {
        let mut component = Component { attributes: Vec::new(), slots: Vec::new(), is_whole: true };
        for call in declarations.iter().copied().filter_map(as_call) {
            let is_understood = match Declaration::of(&call) {
                Some(Declaration::Attribute) => {
                    attribute(&call, earlier).map(|it| component.attributes.push(it)).is_some()
                }
                Some(Declaration::Slot) => slot(&call, earlier).map(|it| component.slots.push(it)).is_some(),
                _ => matches!(
                    Form::of(&call),
                    Form::Directive(_)
                        | Form::Module(_)
                        | Form::EmbedTemplates
                        | Form::Struct
                        | Form::Overridable
                ),
            };
            component.is_whole &= is_understood;
        }
        component
    }
}

/// The name of the function that a statement defines, if it has one parameter.
fn component_name(statement: Element<'_>) -> Option<&str> {
    let call = Call::cast(statement).filter(|call| matches!(Form::of(call), Form::Function(_)))?;
    let head = Head::cast(call.arguments().next()?)?;
    (head.parameters().count() == 1).then(|| head.name.text())
}

/// The value of an option, whether the options stand in brackets or not.
fn option<'a>(call: &Call<'a>, key: &str, earlier: &[Element<'a>]) -> Option<Element<'a>> {
    let options = through_attribute(call.arguments().next_back()?, earlier);
    Some(through_attribute(options.keyword(key)?, earlier))
}

fn is_true(value: Element<'_>) -> bool {
    matches!(value.expr(), Expr::Constant("true"))
}

fn attribute<'a>(call: &Call<'a>, earlier: &[Element<'a>]) -> Option<Attribute> {
    let mut arguments = call.arguments();
    let (name, written_type) = (arguments.next()?, arguments.next()?);
    let has_computed_options =
        arguments.next().is_some_and(|options| through_attribute(options, earlier).pairs().next().is_none());
    let option = |key| option(call, key, earlier);
    Some(Attribute {
        name: atom(name)?,
        range: name.range(),
        type_text: written_type.source(),
        is_required: option("required").is_some_and(is_true),
        default: option("default").map(Element::source),
        values: option("values").and_then(constants),
        includes: option("include").and_then(constants).unwrap_or_default(),
        may_include_more: has_computed_options || option("include").is_some_and(|it| constants(it).is_none()),
        doc: option("doc").and_then(string),
    })
}

fn slot<'a>(call: &Call<'a>, earlier: &[Element<'a>]) -> Option<Slot> {
    let name = call.arguments().next()?;
    let inside = syntax::with_stack(|| Component::read(&statements::of_body(call), earlier));
    Some(Slot {
        name: atom(name)?,
        range: name.range(),
        is_required: option(call, "required", earlier).is_some_and(is_true),
        attributes: inside.attributes,
        is_whole: inside.is_whole
            && call.body().is_some()
            && option(call, "validate_attrs", earlier).is_none_or(is_true),
        doc: option(call, "doc", earlier).and_then(string),
    })
}
