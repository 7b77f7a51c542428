-- Helps to share keys with the user's own mappings.

local M = {}

--- Runs `keys`, unmapped, before any key that is waiting.
---@param keys string
function M.run_next(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "in", false)
end

---@param mode string
---@param key string
---@return boolean
function M.is_mapped(mode, key)
  return vim.fn.maparg(key, mode) ~= ""
end

return M
