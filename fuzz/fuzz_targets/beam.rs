//! The reader of compiled files. The files in `crates/beam/fixtures` are good seeds.
#![no_main]

use beam::Module;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Few random bytes are a whole file, so they are also tried as each chunk of one.
    let atoms: (_, &[u8]) = (b"AtU8", b"\0\0\0\x03\x04clay\x05knead\x0a__struct__");
    let exports = [2u32, 2, 2, 0, 3, 0, 0].map(u32::to_be_bytes).concat();
    let as_chunk = |id| container(&[(id, bytes), atoms, (b"ExpT", &exports)]);
    let files = [b"AtU8", b"ExpT", b"Docs", b"Dbgi", b"CInf", b"LitT", b"ExCk"].map(as_chunk);
    for file in files.into_iter().chain([bytes.to_vec()]) {
        if let Ok(module) = Module::read(file) {
            ask_everything(&module);
        }
    }
});

fn container(chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut form = b"BEAM".to_vec();
    for (id, data) in chunks {
        form.extend([&id[..], &(data.len() as u32).to_be_bytes(), data].concat());
        form.resize(form.len().next_multiple_of(4), 0);
    }
    [b"FOR1", &(form.len() as u32).to_be_bytes()[..], &form].concat()
}

fn ask_everything(module: &Module) {
    _ = (module.is_hidden(), module.source_path(), module.struct_fields(), module.details());
    let members = [module.members(), module.undocumented_types_and_callbacks()].concat();
    assert!(members.is_sorted_by_key(|member| (&member.name, member.arity)), "members are searched by name");
    for member in members.iter().take(32) {
        assert!(member.defaults <= member.arity);
        module.details_of(member.kind, &member.name, member.arity);
        module.deprecation_warning(&member.name, member.arity.into());
        module.erlang_line_of(member.kind, &member.name, member.arity);
    }
}
