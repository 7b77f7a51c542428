//! The keys of a struct, from `defstruct`, `defexception` or an Ecto schema.

use base_db::Db;
use hir_def::ModuleRef;
use hir_def::forms::Form;
use smol_str::{SmolStr, format_smolstr};
use syntax::ast::{Binary, Call, Expr};
use syntax::{Element, with_stack};

use super::libraries::{Declaration, SchemaKind};
use super::statements::{self, as_call, atom, attribute_value, constants, through_attribute};

/// How many attributes and `++` a list of keys is followed through, so that `@keys @keys ++ @keys` ends.
const MAX_STEPS: u32 = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Struct {
    /// In the order of their declarations, without `__struct__`.
    pub fields: Vec<Field>,
    /// False if computed code or another macro may add more.
    pub is_whole: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    pub name: SmolStr,
    /// The default of a struct's key or the type of a schema's field, as it is written.
    pub detail: Option<String>,
}

impl Struct {
    /// None if the module's own text declares no struct.
    pub fn of(db: &dyn Db, module: ModuleRef) -> Option<Struct> {
        Struct::among(&statements::of_module(db, module)?)
    }

    /// The struct that the statements of a module's body declare.
    pub(crate) fn among(all: &[Element<'_>]) -> Option<Struct> {
        all.iter().enumerate().find_map(|(index, statement)| {
            let (call, earlier) = (Call::cast(*statement)?, &all[..index]);
            let mut found = Struct { fields: Vec::new(), is_whole: true };
            match (Form::of(&call), Declaration::of(&call)) {
                (Form::Struct, _) => found.add_keys(call.arguments().next()?, earlier, &mut 0),
                (Form::Exception, _) => {
                    found.add_keys(call.arguments().next()?, earlier, &mut 0);
                    found.add("__exception__".into(), None);
                }
                (_, Some(Declaration::Schema(kind))) if call.body().is_some() => {
                    found.add_schema(kind, &call, earlier);
                }
                _ => return None,
            }
            Some(found)
        })
    }

    fn add(&mut self, name: SmolStr, detail: Option<Element<'_>>) {
        self.fields.push(Field { name, detail: detail.map(Element::source) });
    }

    /// A name that is computed leaves the struct open.
    fn add_if_known(&mut self, name: Option<SmolStr>, detail: Option<Element<'_>>) {
        match name {
            Some(name) => self.add(name, detail),
            None => self.is_whole = false,
        }
    }

    fn add_keys<'a>(&mut self, list: Element<'a>, earlier: &[Element<'a>], steps: &mut u32) {
        *steps += 1;
        let list = through_attribute(list.without_parens(), earlier);
        match list.expr() {
            _ if *steps > MAX_STEPS => self.is_whole = false,
            Expr::Binary(Binary { left: Some(left), operator, right: Some(right) })
                if operator.text() == "++" =>
            {
                with_stack(|| self.add_keys(left, earlier, steps));
                with_stack(|| self.add_keys(right, earlier, steps));
            }
            Expr::List(entries) => entries.elements().for_each(|entry| self.add_entry(entry)),
            Expr::Keywords(_) => self.add_entry(list),
            _ => match constants(list) {
                Some(words) => words.iter().for_each(|word| self.add(word.text().into(), None)),
                None => self.is_whole = false,
            },
        }
    }

    fn add_entry(&mut self, entry: Element<'_>) {
        match entry.expr() {
            Expr::Keywords(_) => {
                for (key, default) in entry.pairs() {
                    self.add_if_known(
                        key.name().filter(|_| !key.is_interpolated()).map(SmolStr::new),
                        default,
                    );
                }
            }
            Expr::Tuple(parts) => {
                self.add_if_known(parts.elements().next().and_then(atom), parts.elements().nth(1))
            }
            _ => self.add_if_known(atom(entry), None),
        }
    }

    fn add_schema<'a>(&mut self, kind: SchemaKind, call: &Call<'a>, earlier: &[Element<'a>]) {
        // A `use` of the project's own may set the primary key, or the names of the timestamps.
        let uses =
            earlier.iter().filter_map(|it| Call::cast(*it)).filter(|it| it.local_name() == Some("use"));
        self.is_whole =
            uses.filter_map(|it| it.arguments().next()).all(|used| used.source() == "Ecto.Schema");

        match attribute_value(earlier, "primary_key").map(Element::expr) {
            None => self.add("id".into(), None),
            Some(Expr::Constant("false")) => {}
            Some(Expr::Tuple(parts)) => {
                self.add_if_known(parts.elements().next().and_then(atom), parts.elements().nth(1));
            }
            Some(_) => self.is_whole = false,
        }
        for statement in statements::of_body(call) {
            match as_call(statement) {
                Some(field) => self.add_schema_field(&field, earlier),
                None => self.is_whole &= matches!(statement.expr(), Expr::Attribute(_)),
            }
        }
        if kind == SchemaKind::Table {
            self.add("__meta__".into(), None);
        }
    }

    fn add_schema_field<'a>(&mut self, call: &Call<'a>, earlier: &[Element<'a>]) {
        let (name, written_type) = (call.arguments().next().and_then(atom), call.arguments().nth(1));
        match Declaration::of(call) {
            Some(Declaration::Field) => self.add_if_known(name, written_type),
            Some(Declaration::BelongsTo) => {
                self.add_if_known(name.clone(), written_type);
                if call.option("define_field").is_none_or(|choice| choice.text() != "false") {
                    let usual = || name.map(|name| format_smolstr!("{name}_id"));
                    self.add_if_known(call.option("foreign_key").map_or_else(usual, atom), None);
                }
            }
            Some(Declaration::Timestamps) => {
                for key in ["inserted_at", "updated_at"] {
                    let for_module = || attribute_value(earlier, "timestamps_opts")?.keyword(key);
                    match call.option(key).or_else(for_module) {
                        None => self.add(key.into(), None),
                        Some(choice) if choice.text() == "false" => {}
                        Some(renamed) => self.add_if_known(atom(renamed), None),
                    }
                }
            }
            _ => self.is_whole = false,
        }
    }
}
