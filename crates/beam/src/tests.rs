//! The fixtures are compiled from the sources beside them by `fixtures/build.exs`.

use std::fmt::Write as _;
use std::io::Write as _;

use expect_test::expect;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::term::Term;
use crate::{Error, MAX_FILE_BYTES, Module};

const KILN: &[u8] = include_bytes!("../fixtures/kiln/ebin/Elixir.Kiln.beam");
const CLAY: &[u8] = include_bytes!("../fixtures/kiln/ebin/clay.beam");
const CLAY_DOCS: &[u8] = include_bytes!("../fixtures/kiln/doc/chunks/clay.chunk");

/// All that the module tells.
fn describe(module: &Module) -> String {
    let mut out = format!("{} {:?} {:?}\n", module.name(), module.struct_fields(), module.details().doc);
    let mut members = [module.members(), module.undocumented_types_and_callbacks()].concat();
    members.sort_by_key(|member| (member.name.clone(), member.arity));
    for member in members {
        let hidden = if member.is_hidden { " hidden" } else { "" };
        let least = member.arity - member.defaults;
        writeln!(out, "{:?} {}/{least}..{}{hidden}", member.kind, member.name, member.arity).unwrap();
        let details = module.details_of(member.kind, &member.name, member.arity);
        let parts =
            details.signature.iter().chain(&details.specs).chain(&details.doc).chain(&details.deprecation);
        for line in parts.flat_map(|part| part.lines()).filter(|line| !line.is_empty()) {
            writeln!(out, "  {line}").unwrap();
        }
    }
    out
}

/// A file of these chunks.
fn container(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut form = b"BEAM".to_vec();
    for (id, data) in chunks {
        form.extend([&id[..], &(data.len() as u32).to_be_bytes(), data].concat());
        form.resize(form.len().next_multiple_of(4), 0);
    }
    [b"FOR1", &(form.len() as u32).to_be_bytes()[..], &form].concat()
}

fn error_of(bytes: Vec<u8>) -> Option<Error> {
    Module::read(bytes).err()
}

#[test]
fn the_compiler_warns_only_of_a_function_with_the_deprecated_attribute() {
    let module = Module::read(KILN.to_vec()).unwrap();
    assert_eq!(module.deprecation_warning("bake", 1).as_deref(), Some("Use fire/2"));
    assert_eq!(module.deprecation_warning("bake", 2), None);
    assert_eq!(module.deprecation_warning("fire", 1), None);
}

#[test]
fn an_elixir_module() {
    let module = Module::read(KILN.to_vec()).unwrap();
    assert!(module.source_path().unwrap().ends_with("kiln/lib/kiln.ex"));
    expect![[r#"
        Elixir.Kiln ["door", "heat"] Some("Fires pots.")
        Function __info__/1..1 hidden
        Function __struct__/0..0 hidden
          %Kiln{}
        Function __struct__/1..1 hidden
          __struct__(kv)
        Function bake/1..1
          bake(pot)
          Use fire/2
        Function behaviour_info/1..1 hidden
        Function celadon/1..1
          celadon(pot)
          Made by a loop.
        Type cone/0..0
          @opaque cone()
        Callback cooled/2..2
          @callback cooled(kiln :: t(), (-> any())) :: :ok | {:error, keyword()}
          Called when the kiln is cool.
        Function fire/1..2
          fire(pot, heat \\ 900)
          @spec fire(pot, integer()) :: {pot, secret()}
                when pot: atom()
          Heats one pot.
        Function module_info/0..0 hidden
        Function module_info/1..1 hidden
        Type shelf/1..1
          @type shelf(pot) :: [pot, ...] | %{optional(String.t()) => pot, size: -1 | pos_integer()}
        Type t/0..0
          @type t() :: %Kiln{door: :open | :shut, heat: 0..1300}
          A kiln and its state.
        Function vent/0..0 hidden
          vent()
        Macro while_hot/1..1
          while_hot(block)
          @spec while_hot(Macro.t()) :: Macro.t()
          Runs the block while it is hot.
    "#]]
    .assert_eq(&describe(&module));
}

#[test]
fn a_compressed_erlang_module_without_docs() {
    expect![[r#"
        clay [] None
        Function behaviour_info/1..1
        Callback dried/1..1
          @callback dried(lump()) :: :ok
        Function knead/1..1
          knead(lump())
          @spec knead(lump()) :: lump()
        Function knead/2..2
          knead(wet_lump, minutes)
          @spec knead(wet_lump, minutes) :: wet_lump
                when wet_lump: lump(),
                     minutes: integer()
        Type lump/0..0
          @type lump() :: {:lump, grams :: non_neg_integer()}
        Function module_info/0..0 hidden
        Function module_info/1..1 hidden
    "#]]
    .assert_eq(&describe(&Module::read(CLAY.to_vec()).unwrap()));
}

#[test]
fn docs_in_a_file_of_their_own() {
    let mut module = Module::read(CLAY.to_vec()).unwrap();
    assert_eq!(module.add_docs(KILN), Err(Error::Foreign));
    module.add_docs(CLAY_DOCS).unwrap();
    expect![[r#"
        clay [] Some("Prepares clay.")
        Function behaviour_info/1..1 hidden
        Function knead/1..1 hidden
          knead(lump())
          @spec knead(lump()) :: lump()
        Function knead/2..2
          knead(wet_lump, minutes)
          @spec knead(wet_lump, minutes) :: wet_lump
                when wet_lump: lump(),
                     minutes: integer()
          Works `Wet_lump` by hand, *slowly*, 2\*3 times.
          - Fold.
          - Press.
          ```erlang
          > clay:knead(L, 2).
          ```
        Function module_info/0..0 hidden
        Function module_info/1..1 hidden
    "#]]
    .assert_eq(&describe(&module));
}

#[test]
fn the_atoms_of_otp_28_have_compact_lengths() {
    let long_name = "a".repeat(300);
    let atoms = [&(-2i32).to_be_bytes()[..], b"\x30pot", &[0b0010_1000, 44], long_name.as_bytes()].concat();
    let exports = [1u32, 2, 3, 0].map(u32::to_be_bytes).concat();
    let module = Module::read(container(&[(b"AtU8", &atoms), (b"ExpT", &exports)])).unwrap();
    assert_eq!(describe(&module), format!("pot [] None\nFunction {long_name}/3..3\n"));
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    assert_eq!(error_of(b"defmodule Kiln do".to_vec()), Some(Error::Foreign));
    assert_eq!(error_of(Vec::new()), Some(Error::Foreign));
    assert_eq!(error_of(KILN[..KILN.len() / 2].to_vec()), Some(Error::Truncated));
    assert_eq!(error_of(CLAY[..CLAY.len() / 2].to_vec()), Some(Error::Damaged("compressed data")));
    assert_eq!(error_of(container(&[(b"AtU8", b"\x7f\xff\xff\xff")])), Some(Error::Damaged("atoms")));
    assert_eq!(error_of(vec![0; MAX_FILE_BYTES]), Some(Error::Foreign));
    assert_eq!(error_of(vec![0; MAX_FILE_BYTES + 1]), Some(Error::TooLarge));
}

#[test]
fn an_atom_has_at_most_255_characters_of_four_bytes() {
    let error = |length: usize| {
        let compact_length = [((length >> 8) << 5) as u8 | 0b1000, length as u8];
        let atoms = [&(-1i32).to_be_bytes()[..], &compact_length, &vec![b'a'; length]].concat();
        error_of(container(&[(b"AtU8", &atoms), (b"ExpT", &[0; 4])]))
    };
    assert_eq!([1020, 1021].map(error), [None, Some(Error::Damaged("atoms"))]);
}

#[test]
fn a_module_has_only_so_many_exports() {
    let error = |count: u32| {
        let export = [1u32, 0, 0].map(u32::to_be_bytes).concat();
        let exports = [count.to_be_bytes().to_vec(), export.repeat(count as usize)].concat();
        error_of(container(&[(b"AtU8", b"\0\0\0\x01\x03pot"), (b"ExpT", &exports)]))
    };
    assert_eq!([100_000, 100_001].map(error), [None, Some(Error::Damaged("exports"))]);
}

#[test]
fn an_integer_of_sixteen_bytes_has_no_value() {
    let value = |length: u8| Term::new(&[vec![110, length, 0], vec![255; length.into()]].concat()).integer();
    assert_eq!([15, 16].map(value), [Some((1 << 120) - 1), None]);
}

#[test]
fn a_small_file_that_unpacks_past_the_limit_is_refused() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&vec![0; MAX_FILE_BYTES + 1]).unwrap();
    assert_eq!(error_of(encoder.finish().unwrap()), Some(Error::TooLarge));
}

#[test]
fn deep_terms_and_false_lengths_need_no_stack_and_no_memory() {
    let mut module = Module::read(CLAY.to_vec()).unwrap();
    let deep = [&[131][..], &[104, 1].repeat(1_000_000), &[106]].concat();
    assert_eq!(module.add_docs(&deep), Err(Error::Foreign));
    assert_eq!(module.add_docs(&[131, 108, 255, 255, 255, 255, 106]), Err(Error::Truncated));
}

#[test]
fn any_one_changed_byte_is_read_or_refused() {
    // The terms are stored unpacked here, as a change to packed bytes would only fail their checksum.
    let original = crate::container::Container::new(KILN.to_vec()).unwrap();
    let stored = |id| original.chunk(id).unwrap();
    let plain = |id| [vec![131], crate::container::unpack_term(stored(id)).unwrap()].concat();
    let (docs, debug_info) = (plain(b"Docs"), plain(b"Dbgi"));
    let file = container(&[
        (b"AtU8", stored(b"AtU8")),
        (b"ExpT", stored(b"ExpT")),
        (b"Docs", &docs),
        (b"Dbgi", &debug_info),
    ]);
    let mut descriptions = std::collections::BTreeSet::new();
    for at in (0..file.len()).step_by(3) {
        let mut changed = file.clone();
        changed[at] = changed[at].wrapping_add([1, 7, 128][at / 3 % 3]);
        descriptions.extend(Module::read(changed).map(|module| describe(&module)));
    }
    assert!(descriptions.len() > 100, "the changes should reach the docs and the specs");
}
