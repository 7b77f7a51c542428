-- Runs tests, each in a Neovim of its own, and counts their results. The server's binary is the script's argument.

local Editor = require("editor")

local M = { passed = 0, failed = 0 }

---@param name string
---@param body fun(editor: Editor)
---@param options? elixir_analyzer.Options
function M.test(name, body, options)
  if not name:find(vim.env.ONLY or "", 1, true) then
    return
  end
  local editor = Editor.start(vim.tbl_extend("keep", options or {}, { cmd = { arg[1], "lsp" } }))
  local ok, problem = pcall(body, editor)
  editor:stop()
  if ok then
    M.passed = M.passed + 1
    io.stdout:write(("ok   %s\n"):format(name))
  else
    M.failed = M.failed + 1
    io.stdout:write(("FAIL %s\n%s\n"):format(name, problem))
  end
end

return M
