-- Sends the server's own requests about the current buffer, and applies their answers.
--
-- Each request blocks. Keys that are typed meanwhile wait in Neovim's typeahead, so they come after the
-- assist, just as if they had been typed slowly.

local M = { name = "elixir-analyzer", filetypes = { "elixir", "heex", "eelixir" } }

---@type integer
M.timeout_ms = 500

---@class elixir_analyzer.Assist
---@field edits lsp.TextEdit[]
---@field caret? lsp.Position

---@param client vim.lsp.Client
---@return "utf-8"|"utf-16"|"utf-32"
local function encoding(client)
  return client.offset_encoding --[[@as "utf-8"|"utf-16"|"utf-32"]]
end

---@param row integer
---@return string
local function line(row)
  return vim.api.nvim_buf_get_lines(0, row - 1, row, false)[1] or ""
end

--- From the first row's first word to the last row's end.
---@param client vim.lsp.Client
---@param first integer
---@param last integer
---@return lsp.Range
function M.range_of_rows(client, first, last)
  return {
    start = { line = first - 1, character = #(line(first):match("^[ \t]*") or "") },
    ["end"] = { line = last - 1, character = vim.str_utfindex(line(last), encoding(client)) },
  }
end

---@return vim.lsp.Client?
function M.client()
  return vim.lsp.get_clients({ name = M.name, bufnr = vim.api.nvim_get_current_buf() })[1]
end

--- The same for a command, which tells the user if there is none.
---@return vim.lsp.Client?
function M.client_or_warning()
  local client = M.client()
  if not client then
    vim.notify("elixir-analyzer is not running in this buffer; `:edit` starts it again.", vim.log.levels.WARN)
  end
  return client
end

--- The answer, or nil if there is none in time. `position` is the cursor.
---@param client vim.lsp.Client
---@param method string
---@param params? table<string, any>
---@return any
function M.ask(client, method, params)
  local buffer = vim.api.nvim_get_current_buf()
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  local at = vim.lsp.util.make_position_params(0, encoding(client))
  local request = vim.tbl_extend("force", at, params or {})
  local response = client:request_sync("elixir-analyzer/" .. method, request, M.timeout_ms, buffer)
  -- Timers run during the wait, and may have edited or left the buffer.
  local is_current = vim.api.nvim_get_current_buf() == buffer
    and vim.api.nvim_buf_get_changedtick(buffer) == tick
  return is_current and response and response.result or nil
end

---@param client vim.lsp.Client
---@param position lsp.Position
function M.move_to(client, position)
  local row = math.min(position.line + 1, vim.api.nvim_buf_line_count(0))
  local column = vim.str_byteindex(line(row), encoding(client), position.character, false)
  vim.api.nvim_win_set_cursor(0, { row, column })
end

---@param client vim.lsp.Client
---@param assist elixir_analyzer.Assist
function M.apply(client, assist)
  vim.lsp.util.apply_text_edits(assist.edits, vim.api.nvim_get_current_buf(), encoding(client))
  if assist.caret then
    M.move_to(client, assist.caret)
  end
end

return M
