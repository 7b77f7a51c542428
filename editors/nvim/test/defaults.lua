-- What works after a bare `setup()`, and that the user's own choices win.

local test = require("suite").test

local KILN = "defmodule Kiln do\n  def fire(pot) do\n    pot\n    |> List.wrap()\n  end\nend\n"
local MARKUP = 'Kiln.fire()\n~H"<p title={@heat}><.card /></p>"$$\n'
local MARKUP_NAMES = { "Kiln", "p title", "title", "heat", "card" }

test("gd goes to a definition in another file", function(editor)
  editor:write("lib/kiln.ex", KILN)
  editor:open("ex", "Kiln.fi$$re(1)\n")
  editor:await_server()
  editor:press("<Esc>gd")
  editor:expect({ "kiln.ex", 2 }, [[return { vim.fn.expand("%:t"), vim.fn.line(".") }]])
end)

test("the user's gd stays", function(editor)
  editor:lua([[vim.keymap.set("n", "gd", "Amine<Esc>")]])
  editor:open("ex", "$$\n")
  editor:await_server()
  editor:press("<Esc>gd")
  editor:expect_text("min$$e")
end)

test("folds start open and close by zc, and other files keep theirs", function(editor)
  editor:open("ex", "$$" .. KILN)
  editor:await_server()
  editor:press("<Esc>")
  editor:expect({ 2, -1 }, "return { vim.fn.foldlevel(2), vim.fn.foldclosed(2) }")
  editor:press("<Esc>2Gzc")
  editor:expect({ -1, 2 }, "return { vim.fn.foldclosed(1), vim.fn.foldclosed(4) }")
  editor:open("txt", "$$\n")
  editor:expect({ "manual", 0 }, "return { vim.wo.foldmethod, vim.wo.foldlevel }")
  editor:open("ex", "$$" .. KILN)
  editor:press("<Esc>")
  editor:expect({ 2, -1 }, "return { vim.fn.foldlevel(2), vim.fn.foldclosed(2) }")
end)

for _, method in ipairs({ "indent", "manual" }) do
  test("the user's foldmethod stays: " .. method, function(editor)
    editor:lua("vim.o.foldmethod = ...", method)
    editor:open("ex", "$$" .. KILN)
    editor:await_server()
    editor:expect(method, "return vim.wo.foldmethod")
  end)
end

test("a command formats, and a write does not", function(editor)
  editor:open("ex", "$$f( 1 )\n")
  editor:await_server()
  editor:lua([[vim.cmd("write")]])
  editor:expect("f( 1 )", "return vim.fn.getline(1)")
  editor:press("<Esc>:ElixirAnalyzerFormat<CR>")
  editor:expect("f(1)", "return vim.fn.getline(1)")
end)

test("a write formats on request", function(editor)
  editor:open("ex", "$$f( 1 )\n")
  editor:await_server()
  editor:press("<Esc>:write<CR>")
  editor:expect({ "f(1)" }, [[return vim.fn.readfile(vim.fn.expand("%"))]])
end, { format_on_save = true })

test("modules, tags, attributes, assigns and components differ in the default scheme", function(editor)
  editor:open("ex", MARKUP)
  local taken = {}
  for _, background in ipairs({ "dark", "light" }) do
    editor:lua("vim.o.background = ...", background)
    taken[editor:lua([[return vim.api.nvim_get_hl(0, { name = "Normal" }).fg]])] = "plain text"
    for _, name in ipairs(MARKUP_NAMES) do
      local colour = editor:colour(name)
      assert(not taken[colour], ("`%s` on %s has the colour of `%s`"):format(name, background, taken[colour]))
      taken[colour] = name
    end
  end
end)

test("the user's colours and another scheme's stay", function(editor)
  editor:lua([[vim.cmd("highlight @tag guifg=#123456 | highlight @lsp.type.namespace.elixir guifg=#654321")]])
  editor:open("ex", MARKUP)
  editor:expect_colour("p title", "@tag")
  assert(editor:colour("Kiln") == 0x654321)
  editor:lua([[vim.cmd("colorscheme desert")]])
  editor:expect_colour("title", "@tag.attribute")
  editor:expect_colour("Kiln", "@lsp.type.namespace")
end)

test("a command shows the status", function(editor)
  editor:open("ex", "$$\n")
  editor:await_server()
  editor:press("<Esc>:ElixirAnalyzerStatus<CR>")
  editor:expect(true, [[return vim.fn.search("^Mix projects:", "nw") > 0]])
end)
