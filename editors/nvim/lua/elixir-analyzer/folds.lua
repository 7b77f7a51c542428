-- Folds by the server's ranges, unless the user has chosen a way to fold.

local options = require("elixir-analyzer.options")

local M = {}

local ALL_OPEN = 99

local function fold_current_window()
  -- nvim-ufo makes manual folds, so it leaves no trace in the options.
  if package.loaded.ufo or not (options.is_untouched("foldmethod") and options.is_untouched("foldexpr")) then
    return
  end
  -- These hold only while the window shows this buffer.
  local window = vim.wo[0][0]
  if options.is_untouched("foldlevel") and options.is_untouched("foldlevelstart") then
    window.foldlevel = ALL_OPEN
  end
  window.foldexpr = "v:lua.vim.lsp.foldexpr()"
  window.foldmethod = "expr"
  -- Its first call asks the server for the ranges, and in Insert mode Neovim would not make that call.
  vim.lsp.foldexpr(1)
end

---@param buffer integer
---@param group integer
function M.attach(buffer, group)
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    vim.api.nvim_win_call(window, fold_current_window)
  end
  vim.api.nvim_create_autocmd(
    "BufWinEnter",
    { group = group, buffer = buffer, callback = fold_current_window }
  )
end

return M
