-- The typing assists, the keys of Normal mode, and a server that is slow or missing.

local test = require("suite").test

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local cases = vim.json.decode(table.concat(vim.fn.readfile(here .. "/../../support/typing.json")))

local function check_keys(name, extension, before, keys, after, options)
  test(name, function(editor)
    editor:open(extension, before)
    editor:await_server()
    editor:press(keys)
    editor:expect_text(after)
  end, options)
end

local function notation(keys)
  return (keys:gsub("[<\n\b]", { ["<"] = "<lt>", ["\n"] = "<CR>", ["\b"] = "<BS>" }))
end

for _, case in ipairs(cases) do
  check_keys(case.name, case.file, case.before, notation(case.keys), case.after)
end

-- The closers that the assists write are between « and ». Nobody types indentation.
local marked = table.concat(vim.fn.readfile(here .. "/../../support/live_view.txt"), "\n")
local live_view, unindented = marked:gsub("«", ""):gsub("»", ""), marked:gsub("\n +", "\n")
local in_full = notation((unindented:gsub("«", ""):gsub("»", "")))
local relying = notation(unindented)
  :gsub("<CR>«(.-)»", function(closer)
    return closer == "end" and "<Esc>j^lla" or "<Esc>jA"
  end)
  :gsub("«(.-)»", function(closer)
    return ("<Right>"):rep(#closer:gsub("<lt>", "<"))
  end)
check_keys("a LiveView is typed in full", "ex", "$$\n", in_full, live_view .. "$$")
check_keys("a LiveView is typed by relying on the assists", "ex", "$$\n", relying, live_view .. "$$")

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
check_keys("gC removes a long comment", "heex", "<%!-- a\n$$b --%>\n", "<Esc>gC_gg0", "$$a\nb")
check_keys("= re-indents", "ex", "$$if a do\nb\n    end\n", "<Esc>=G", "$$if a do\n  b\nend")
check_keys("== takes a count", "ex", "if a do\n$$b\nc\nd\nend\n", "<Esc>2==", "if a do\n  $$b\n  c\nd\nend")
local two_blocks = "$$if a do\n  b\nend\nif c do\nend\n"
check_keys(
  "p re-indents several lines",
  "ex",
  two_blocks,
  '<Esc>"a3dd"ap',
  "if c do\n  $$if a do\n    b\n  end\nend"
)
check_keys("p is undone at once", "ex", two_blocks, "<Esc>3yyjjjpugg", (two_blocks:gsub("\n$", "")))
check_keys("p can be left plain", "ex", two_blocks, "<Esc>3ddp", "if c do\n$$if a do\n  b\nend\nend", {
  reindent_on_paste = false,
})
check_keys("% goes from do to end", "ex", "if dry d$$o\n  :ok\nend\n", "<Esc>%", "if dry do\n  :ok\n$$end")
check_keys("an assist can be switched off", "ex", "$$\n", "if dry do<CR>", "if dry do\n  $$", {
  settings = { assists = { ["end"] = false } },
})

check_keys("gq formats a range", "ex", "$$f( 1 )\ng( 2 )\n", "<Esc>gqq0", "$$f(1)\ng( 2 )")

for name, case in pairs({
  ["a document is formatted without its plugin"] = { { ignoreFormatterPlugins = true }, "$$f(1)" },
  ["a document is formatted by the user's command"] = { { formatterPluginCommand = "tr 1 2" }, "$$f( 2 )" },
}) do
  test(name, function(editor)
    vim.fn.writefile({ "[plugins: [Styler]]" }, editor.folder .. "/.formatter.exs")
    editor:open("ex", "$$f( 1 )\n")
    editor:await_server()
    editor:lua("vim.lsp.buf.format({ timeout_ms = 30000 })")
    editor:expect_text(case[2])
  end, { settings = case[1] })
end

test("a paste from the terminal is re-indented", function(editor)
  editor:open("ex", "def f do\n  $$\nend\n")
  editor:await_server()
  editor:lua([[vim.api.nvim_paste("if a do\nb\nend", false, -1)]])
  editor:expect_text("def f do\n  if a do\n    b\n  end$$\nend")
end)

test("a completion of `end` gives the block its end back", function(editor)
  editor:open("ex", "endpoint = 1\n$$\n")
  editor:await_server()
  editor:press("if a do<CR>end<C-n><C-y>")
  editor:expect_text("endpoint = 1\nif a do\n  endpoint$$\nend")
end, { completion = false })

test("a LiveView is typed in full while menus of completions open", function(editor)
  editor:open("ex", "$$\n")
  editor:await_server()
  local menus = 0
  for key in unindented:gsub("«", ""):gsub("»", ""):gmatch(".") do
    editor:press(notation(key))
    editor:await_answers()
    menus = menus + editor:lua("return vim.fn.pumvisible()")
  end
  editor:expect_text(live_view .. "$$")
  assert(menus > 0, "no menu opened")
end)

test("a line that cannot be commented is explained", function(editor)
  editor:open("heex", '<p\n  $$id="a"\n></p>\n')
  editor:await_server()
  editor:press("<Esc>gcc")
  editor:expect(true, [[return vim.fn.execute("messages"):find("no comment inside a tag") ~= nil]])
  editor:expect_text('<p\n $$ id="a"\n></p>')
end)

test("a LiveView is typed in full beside a plugin that closes brackets", function(editor)
  editor:lua([[
    for opener, closer in pairs({ ["("] = ")", ["["] = "]", ["{"] = "}" }) do
      vim.keymap.set("i", opener, opener .. closer .. "<C-g>U<Left>")
      vim.keymap.set("i", closer, function()
        return vim.fn.getline("."):sub(vim.fn.col("."), vim.fn.col(".")) == closer and "<C-g>U<Right>" or closer
      end, { expr = true })
    end
  ]])
  editor:open("ex", "$$\n")
  editor:await_server()
  editor:press(in_full)
  editor:expect_text(live_view .. "$$")
end)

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

test("colours outside the view outlast a refresh", function(editor)
  editor:open("ex", "$$\n" .. (":line\n"):rep(200) .. '"a\\tb"\n')
  editor:await_server()
  local last_token = [[return vim.tbl_get(vim.lsp.semantic_tokens.get_at_pos(0, 201, 3) or {}, 1, "type")]]
  editor:expect("escapeSequence", last_token)
  editor:lua([[
    vim.api.nvim_create_autocmd("LspRequest", { callback = function(event)
      local request = event.data.request
      Refreshed = Refreshed or request.type == "complete" and request.method:find("/delta$") ~= nil
    end })
  ]])
  editor:write("lib/other.ex", "defmodule Other do\nend\n")
  editor:expect(true, "return Refreshed")
  editor:expect("escapeSequence", last_token)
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

test("a rename reaches every clause and call", function(editor)
  editor:open("ex", "defmodule A do\n  def o$$ld(0), do: old(1)\nend\n")
  editor:await_server()
  editor:lua([[vim.lsp.buf.rename("new")]])
  editor:expect("  def new(0), do: new(1)", "return vim.fn.getline(2)")
end)

test("a missing binary is explained, and keys still work", function(editor)
  editor:open("ex", "$$\n")
  editor:expect(true, [[return vim.fn.execute("messages"):find("cargo install") ~= nil]])
  editor:press("ab<BS>{<CR>")
  editor:expect_text("a{\n$$")
end, { cmd = { "no-such-elixir-analyzer" } })
