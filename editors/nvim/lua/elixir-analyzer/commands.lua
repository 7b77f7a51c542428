-- The keys of Normal mode: comments, re-indenting, and the jumps to a partner and to a definition.

local keys = require("elixir-analyzer.keys")
local server = require("elixir-analyzer.server")

local M = {}

--- Asks about the rows that an operator has moved over, and applies the answer.
---@param method string
---@param params table<string, any>
local function change_rows(method, params)
  local client = server.client_or_warning()
  if not client then
    return
  end
  params.range = server.range_of_rows(client, vim.fn.line("'["), vim.fn.line("']"))
  local answer = server.ask(client, method, params)
  if answer then
    server.apply(client, { edits = answer.edits or answer })
  end
end

--- The 'operatorfunc' of `gc`.
function M.toggle_comment()
  change_rows("toggleComment", {})
end

--- The 'operatorfunc' of `gC`.
function M.remove_comment()
  change_rows("toggleComment", { action = "remove" })
end

--- The 'operatorfunc' of `=`.
function M.reindent()
  change_rows("reindent", {})
  vim.cmd("normal! ^")
end

---@param name string A function of this module.
---@return fun(): string
local function operator(name)
  return function()
    vim.o.operatorfunc = "v:lua.require'elixir-analyzer.commands'." .. name
    return "g@"
  end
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
  vim.keymap.set({ "n", "x" }, "<Plug>(elixir-analyzer-comment)", operator("toggle_comment"), { expr = true })
  vim.keymap.set(
    { "n", "x" },
    "<Plug>(elixir-analyzer-uncomment)",
    operator("remove_comment"),
    { expr = true }
  )
  vim.keymap.set({ "n", "x" }, "<Plug>(elixir-analyzer-reindent)", operator("reindent"), { expr = true })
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
  map({ "n", "x" }, "gC", "<Plug>(elixir-analyzer-uncomment)", "Remove comments")
  map({ "n", "x" }, "=", "<Plug>(elixir-analyzer-reindent)", "Re-indent")
  map({ "n" }, "==", "<Plug>(elixir-analyzer-reindent)_", "Re-indent line")
  map({ "n", "x" }, "%", "<Plug>(elixir-analyzer-partner)", "Jump to partner")
  vim.api.nvim_buf_call(buffer, function()
    if not keys.is_mapped("n", "gd") then
      vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = buffer, desc = "Go to definition" })
    end
  end)
end

return M
