-- Comment toggling and the jump to a partner.

local keys = require("elixir-analyzer.keys")
local server = require("elixir-analyzer.server")

local M = {}

--- The 'operatorfunc' of `gc`.
function M.toggle_comment()
  local client = server.client()
  if not client then
    vim.notify("elixir-analyzer is not running; `:edit` starts it again.", vim.log.levels.WARN)
    return
  end
  local range = server.range_of_rows(client, vim.fn.line("'["), vim.fn.line("']"))
  local assist = server.ask(client, "toggleComment", { range = range })
  if assist then
    server.apply(client, { edits = assist.edits })
  end
end

---@return string
local function comment_operator()
  vim.o.operatorfunc = "v:lua.require'elixir-analyzer.commands'.toggle_comment"
  return "g@"
end

local function jump()
  -- With a count, `%` goes to that percentage of the file.
  if vim.v.count > 0 then
    return keys.run_next(vim.v.count .. "%")
  end
  local client = server.client()
  local partner = client and server.ask(client, "matchingBrace")
  if client and partner then
    vim.cmd("normal! m'")
    server.move_to(client, partner)
  else
    keys.run_next("%")
  end
end

function M.setup()
  vim.keymap.set({ "n", "x" }, "<Plug>(elixir-analyzer-comment)", comment_operator, { expr = true })
  vim.keymap.set({ "n", "x" }, "<Plug>(elixir-analyzer-partner)", jump)
end

---@param buffer integer
function M.attach(buffer)
  ---@param modes string[]
  ---@param from string
  ---@param to string
  ---@param description string
  local function map(modes, from, to, description)
    vim.keymap.set(modes, from, to, { buffer = buffer, desc = description })
  end
  map({ "n", "x" }, "gc", "<Plug>(elixir-analyzer-comment)", "Toggle comment")
  map({ "n" }, "gcc", "<Plug>(elixir-analyzer-comment)_", "Toggle comment line")
  map({ "n", "x" }, "%", "<Plug>(elixir-analyzer-partner)", "Jump to partner")
end

return M
