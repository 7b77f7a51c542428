-- The checks of names, which run in a Mix project.

local test = require("suite").test

local KILN = "defmodule Kiln do\n  def fire$$(pot), do: pot\nend\n"
local STUDIO = "defmodule Studio do\n  def run(pot), do: Kiln.fire(pot$$)\nend\n"

---@param editor Editor
---@param buffer integer
---@param codes string[]
local function expect_findings(editor, buffer, codes)
  editor:expect(codes, "return vim.tbl_map(function(it) return it.code end, vim.diagnostic.get(...))", buffer)
end

test("a finding appears while typing, what is unused is faded, and a quick fix applies", function(editor)
  editor:open("ex", "defmodule Kiln do\n  def fire(pottery), do: pottery$$\nend\n")
  editor:await_server()
  editor:press("<BS>")
  editor:expect(
    true,
    [[return vim.iter(vim.diagnostic.get(0)):any(function(it) return it.code == "undefined-variable" end)]]
  )
  editor:lua("vim.ui.select = function(actions, _, choose) choose(actions[1]) end")
  editor:press("<Esc>gra")
  editor:expect("  def fire(pottery), do: pottery", "return vim.fn.getline(2)")
  expect_findings(editor, 0, {})

  editor:press("$ciw:ok<Esc>")
  expect_findings(editor, 0, { "unused-variable" })
  editor:expect(
    true,
    [[return vim.inspect(vim.inspect_pos(0, 1, 12).extmarks):find("DiagnosticUnnecessary") ~= nil]]
  )
end)

test("a change in one file updates the findings of another", function(editor)
  editor:open("ex", STUDIO)
  editor:await_server()
  local studio = editor:lua("return vim.api.nvim_get_current_buf()")
  editor:open("ex", KILN)
  editor:await_server()
  editor:press("d")
  expect_findings(editor, studio, { "undefined-function" })
  editor:press("<BS>")
  expect_findings(editor, studio, {})
end)

test("the checks of names can be switched off", function(editor)
  editor:open("ex", "defmodule Kiln do\n  def fire(pot), do: cup\nend\n~r/(/$$\n")
  editor:expect_errors({ 4 })
  editor:lua([[vim.lsp.get_clients()[1]:request_sync("workspace/symbol", { query = "Kiln" }, 30000)]])
  editor:press("<CR>~r/(/")
  editor:expect_errors({ 4, 5 })
end, { settings = { semantic = false } })
