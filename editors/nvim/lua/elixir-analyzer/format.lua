-- Formats a whole buffer as `mix format` does. Neovim itself gives ranges to the server, by `gq`.

local server = require("elixir-analyzer.server")

local M = {}

--- A `formatterPluginCommand` may have to start Elixir first.
local TIMEOUT_MS = 10000

---@param buffer integer
local function format(buffer)
  vim.lsp.buf.format({ bufnr = buffer, name = server.name, timeout_ms = TIMEOUT_MS })
end

---@param buffer integer
---@param group integer
function M.format_on_save(buffer, group)
  vim.api.nvim_create_autocmd("BufWritePre", {
    group = group,
    buffer = buffer,
    callback = function()
      if #vim.lsp.get_clients({ name = server.name, bufnr = buffer }) > 0 then
        format(buffer)
      end
    end,
  })
end

function M.setup()
  vim.api.nvim_create_user_command("ElixirAnalyzerFormat", function()
    if server.client_or_warning() then
      format(vim.api.nvim_get_current_buf())
    end
  end, { desc = "Format the buffer as `mix format` does" })
end

return M
