-- Completion and hover.

local test = require("suite").test

---@param call string
---@return string
local function kiln(call)
  return 'defmodule Kiln do\n  @doc "Heats a pot."\n  def fire(pot), do: pot\nend\n' .. call .. "\n"
end

test("a menu of completions opens after a dot, and writes nothing until one is chosen", function(editor)
  editor:open("ex", kiln("Kiln$$"))
  editor:await_server()
  editor:await_answers()
  editor:press(".")
  editor:expect(1, "return vim.fn.pumvisible()")
  editor:expect("Kiln.", "return vim.fn.getline(5)")
  editor:press("fi")
  editor:await_answers()
  editor:press("<C-n><C-y>")
  editor:expect("Kiln.fire(pot)", "return vim.fn.getline(5)")
end)

test("the user's completeopt stays, and CTRL-X CTRL-O completes", function(editor)
  editor:lua([[vim.cmd("set completeopt=menuone,noinsert")]])
  editor:open("ex", kiln("Kiln.fi$$"))
  editor:await_server()
  editor:await_answers()
  editor:press("<C-x><C-o>")
  editor:expect(1, "return vim.fn.pumvisible()")
  editor:press("<C-y>")
  editor:expect("Kiln.fire(pot)", "return vim.fn.getline(5)")
  editor:expect("menuone,noinsert", "return vim.o.completeopt")
end)

test("a completion plugin that is loaded late gets no second menu", function(editor)
  editor:lua(
    [[vim.api.nvim_create_autocmd("InsertEnter", { callback = function() package.loaded.cmp = {} end })]]
  )
  editor:open("ex", kiln("Kiln$$"))
  editor:await_server()
  editor:await_answers()
  editor:press(".")
  editor:await_answers()
  editor:expect({ 0, "" }, "return { vim.fn.pumvisible(), vim.bo.completeopt }")
end)

test("K shows a hover", function(editor)
  editor:open("ex", kiln("Kiln.fi$$re(1)"))
  editor:await_server()
  editor:press("<Esc>K")
  editor:expect(
    true,
    [[
    local window = vim.b.lsp_floating_preview
    local lines = window and vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    return vim.list_contains(lines or {}, "Heats a pot.")
    ]]
  )
end)
