-- Shows which projects and which Elixir the server has found.

local server = require("elixir-analyzer.server")

local M = {}

---@param problem? lsp.ResponseError
---@param status? { text: string }
local function show(problem, status)
  if not status then
    vim.notify(
      ("elixir-analyzer gave no status: %s"):format(problem and problem.message),
      vim.log.levels.WARN
    )
    return
  end
  local lines = vim.split(status.text, "\n")
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = "wipe"
  vim.api.nvim_open_win(buffer, true, { split = "below", height = #lines })
end

function M.setup()
  vim.api.nvim_create_user_command("ElixirAnalyzerStatus", function()
    local client = server.client_or_warning()
    if client then
      ---@diagnostic disable-next-line: param-type-mismatch Neovim's types know only the standard methods.
      client:request("elixir-analyzer/status", vim.empty_dict(), show)
    end
  end, { desc = "Show which projects and which Elixir the server has found" })
end

return M
