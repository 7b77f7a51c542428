-- Switches Neovim's own completion on, unless the user has another.

local options = require("elixir-analyzer.options")

local M = {}

---@return boolean
local function has_other_completion()
  for _, module in ipairs({ "blink.cmp", "cmp", "coq", "mini.completion" }) do
    if package.loaded[module] then
      return true
    end
  end
  return vim.g.did_coc_loaded ~= nil or (vim.fn.exists("+autocomplete") == 1 and vim.o.autocomplete)
end

--- Acts on the current buffer.
---@param client vim.lsp.Client
local function enable(client)
  if has_other_completion() then
    return
  end
  if options.is_untouched("completeopt") then
    vim.bo.completeopt = "menuone,noselect,popup"
  end
  -- Without `noselect`, a menu that opens by itself would write its first item, or take the next Enter.
  local opens_by_itself = vim.o.completeopt:find("noselect") ~= nil
  vim.lsp.completion.enable(
    true,
    client.id,
    vim.api.nvim_get_current_buf(),
    { autotrigger = opens_by_itself }
  )
end

---@param client vim.lsp.Client
---@param buffer integer
---@param group integer
function M.attach(client, buffer, group)
  local enable_soon = vim.schedule_wrap(function()
    if vim.lsp.buf_is_attached(buffer, client.id) then
      vim.api.nvim_buf_call(buffer, function()
        enable(client)
      end)
    end
  end)
  -- Completion plugins are often loaded at the first InsertEnter, so only after it do we know of them.
  if vim.fn.mode() == "i" then
    enable_soon()
  else
    vim.api.nvim_create_autocmd(
      "InsertEnter",
      { group = group, buffer = buffer, once = true, callback = enable_soon }
    )
  end
end

return M
