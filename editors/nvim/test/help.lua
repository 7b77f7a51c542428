-- Accepts a completion and shows a hover in a real Neovim: `nvim -l help.lua BINARY`.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local Editor = dofile(here .. "/editor.lua")

---@param call string
---@return string
local function kiln(call)
  return 'defmodule Kiln do\n  @doc "Heats a pot."\n  def fire(pot), do: pot\nend\n' .. call .. "\n"
end

local editor = Editor.start({ cmd = { arg[1], "lsp" } })
local ok, problem = pcall(function()
  editor:open("ex", kiln("Kiln.fi$$"))
  editor:await_server()
  editor:lua([[
    vim.o.completeopt = "menuone,noinsert"
    vim.lsp.completion.enable(true, vim.lsp.get_clients()[1].id, 0)
    vim.lsp.completion.get()
  ]])
  editor:expect(1, "return vim.fn.pumvisible()")
  editor:press("<C-y>")
  editor:expect("Kiln.fire(pot)", "return vim.fn.getline(5)")
  io.stdout:write("ok   a completion is accepted\n")

  editor:open("ex", kiln("Kiln.fi$$re(1)"))
  editor:await_server()
  editor:lua("vim.lsp.buf.hover()")
  editor:expect(
    true,
    [[
    local window = vim.b.lsp_floating_preview
    local lines = window and vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
    return vim.list_contains(lines or {}, "Heats a pot.")
    ]]
  )
  io.stdout:write("ok   a hover is shown\n")
end)
editor:stop()
if not ok then
  io.stdout:write(("FAIL %s\n"):format(problem))
end
os.exit(ok and 0 or 1)
