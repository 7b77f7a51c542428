-- Tells whether an option of Neovim is still free for the plugin to set.

local M = {}

--- Whether the user has left the option alone, both for all buffers and for the current one.
---@param name string
---@return boolean
function M.is_untouched(name)
  local global = vim.api.nvim_get_option_info2(name, { scope = "global" })
  local is_set_globally = global.last_set_sid ~= 0 or global.last_set_chan ~= 0
  return not is_set_globally and vim.api.nvim_get_option_value(name, {}) == global.default
end

return M
