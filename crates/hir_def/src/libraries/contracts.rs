//! The callbacks that the standard library's behaviours and protocols require.
//!
//! A compiled module lists its callbacks, but does not say which of them are optional.

/// Each with its arity. None for a module that is not listed.
pub fn required_callbacks(contract: &str) -> Option<&'static [(&'static str, u32)]> {
    Some(match contract {
        "GenServer" | "Supervisor" | "DynamicSupervisor" | ":supervisor" => &[("init", 1)],
        ":gen_statem" => &[("init", 1), ("callback_mode", 0)],
        ":gen_event" => &[("init", 1), ("handle_event", 2), ("handle_call", 2)],
        "Application" | ":application" => &[("start", 2), ("stop", 1)],
        "Access" => &[("fetch", 2), ("get_and_update", 3), ("pop", 2)],
        "Mix.Task" | "Mix.Task.Compiler" => &[("run", 1)],
        "Plug" => &[("init", 1), ("call", 2)],
        "String.Chars" => &[("to_string", 1)],
        "List.Chars" => &[("to_charlist", 1)],
        "Inspect" => &[("inspect", 2)],
        "Collectable" => &[("into", 1)],
        "Enumerable" => &[("count", 1), ("member?", 2), ("reduce", 3), ("slice", 1)],
        "JSON.Encoder" => &[("encode", 2)],
        _ => return None,
    })
}
