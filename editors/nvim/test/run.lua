-- Types into a real Neovim: `nvim -l run.lua BINARY`.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local Editor = dofile(here .. "/editor.lua")
local cases = vim.json.decode(table.concat(vim.fn.readfile(here .. "/../../support/typing.json")))
local passed, failed = 0, 0

local function test(name, body, options)
  local editor = Editor.start(vim.tbl_extend("keep", options or {}, { cmd = { arg[1], "lsp" } }))
  local ok, problem = pcall(body, editor)
  editor:stop()
  io.stdout:write(ok and ("ok   %s\n"):format(name) or ("FAIL %s\n%s\n"):format(name, problem))
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

local function check_keys(name, extension, before, keys, after, options)
  test(name, function(editor)
    editor:open(extension, before)
    editor:await_server()
    editor:press(keys)
    editor:expect_text(after)
  end, options)
end

for _, case in ipairs(cases) do
  local keys = case.keys:gsub("[<\n\b]", { ["<"] = "<lt>", ["\n"] = "<CR>", ["\b"] = "<BS>" })
  check_keys(case.name, case.file, case.before, keys, case.after)
end

check_keys("o indents", "ex", "if dry do$$\nend\n", "<Esc>o:ok", "if dry do\n  :ok$$\nend")
check_keys("an insertion is undone at once", "ex", "$$\n", "if dry do<CR>:ok<Esc>u", "$$")
check_keys("a macro replays its assists", "ex", '"$$"\n', "<Esc>qqa#{a<Esc>lq@q", '"#{a}#{a$$}"')
check_keys("a register named o is no o", "ex", "$$one\n", '<Esc>"oyy"op', "one\n$$one")
check_keys("gcc comments Elixir", "ex", "$$spin()\n", "<Esc>gcc0", "$$# spin()")
check_keys(
  "gcc comments markup inside ~H",
  "ex",
  '~H"""\n$$<br />\n"""\n',
  "<Esc>gcc0",
  '~H"""\n$$<%!-- <br /> --%>\n"""'
)
check_keys("gc uncomments a selection", "ex", "$$# a\n# b\n", "<Esc>Vjgcgg0", "$$a\nb")
check_keys("% goes from do to end", "ex", "if dry d$$o\n  :ok\nend\n", "<Esc>%", "if dry do\n  :ok\n$$end")
check_keys("an assist can be switched off", "ex", "$$\n", "if dry do<CR>", "if dry do\n  $$", {
  settings = { assists = { ["end"] = false } },
})

test("a key that a pair plugin has mapped is left to it", function(editor)
  editor:lua([[vim.keymap.set("i", "{", "{}<Left>")]])
  editor:open("ex", '"$$"\n')
  editor:await_server()
  editor:press("#{a")
  editor:expect_text('"#{a$$}"')
end)

test("Elixir has colours and diagnostics", function(editor)
  editor:open("ex", '"a\\tb"\n~r/a+$$/\n')
  editor:expect_colour("\\t", "@string.escape")
  editor:press("(")
  editor:expect_errors({ 2 })
  editor:press(")")
  editor:expect_errors({})
end)

test("HEEx has colours and diagnostics", function(editor)
  editor:open("heex", "<.badge />\n$$\n")
  editor:expect_colour("badge", "@function")
  editor:press("{1 +")
  editor:expect_errors({ 2 })
end)

test("colours, diagnostics and assists do not wait for the index", function(editor)
  -- The search of the workspace stops at this pipe, which nobody writes to.
  assert(vim.system({ "mkfifo", editor.folder .. "/.gitignore" }):wait().code == 0)
  editor:open("ex", '"a\\tb$$"\n~r/(/\n')
  editor:await_server()
  editor:lua([[vim.lsp.buf_request(0, "workspace/symbol", { query = "a" }, function() Indexed = true end)]])
  editor:expect_colour("\\t", "@string.escape")
  editor:expect_errors({ 2 })
  editor:press("#{")
  editor:expect_text('"a\\tb#{$$}"\n~r/(/')
  editor:expect(false, "return Indexed == true")
end)

test("a missing binary is explained, and keys still work", function(editor)
  editor:open("ex", "$$\n")
  editor:expect(true, [[return vim.fn.execute("messages"):find("cargo install") ~= nil]])
  editor:press("ab<BS>{<CR>")
  editor:expect_text("a{\n$$")
end, { cmd = { "no-such-elixir-analyzer" } })

io.stdout:write(("neovim: %d passed, %d failed\n"):format(passed, failed))
os.exit(failed == 0 and 0 or 1)
